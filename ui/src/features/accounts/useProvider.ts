import { useRead } from "@/backend/queries";
import type { Provider } from "@/bindings/Provider";
import type { ProviderInfo } from "@/bindings/ProviderInfo";

/** A provider's name and abilities, once they have loaded. */
export function useProvider(provider: Provider): ProviderInfo | undefined {
  return useRead("list_providers", null).data?.find((info) => info.provider === provider);
}
