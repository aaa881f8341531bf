import type { Account } from "@/bindings/Account";
import type { AccountInput } from "@/bindings/AccountInput";
import type { CredentialField } from "@/bindings/CredentialField";
import type { Environment } from "@/bindings/Environment";
import type { Provider } from "@/bindings/Provider";
import type { ProviderInfo } from "@/bindings/ProviderInfo";
import type { ProviderOptions } from "@/bindings/ProviderOptions";

export type CredentialStore = "unchanged" | "keychain" | "variables";

/** Named as the engine names its fields, so that each refusal finds its input. */
export type AccountValues = Partial<Record<CredentialField, string>> & {
  name: string;
  provider: Provider;
  environment: Environment;
  store: CredentialStore;
  secrets_env: string;
  /** Empty fields leave the choice to the engine. */
  base_url: string;
  timezone: string;
  concurrency: number | "";
  timeout_seconds: number | "";
  options?: ProviderOptions;
};

export function accountValues(account?: Account): AccountValues {
  return {
    name: account?.name ?? "",
    provider: account?.provider ?? "tpay",
    environment: account?.environment ?? "production",
    store: account ? "unchanged" : "keychain",
    secrets_env: account?.secrets_env ?? "",
    base_url: account?.base_url ?? "",
    timezone: account?.timezone ?? "",
    concurrency: account?.concurrency ?? "",
    timeout_seconds: account?.timeout_seconds ?? "",
    options: account?.options,
  };
}

export function accountInput(values: AccountValues, provider?: ProviderInfo): AccountInput {
  const { name, environment, base_url, store, concurrency, timeout_seconds: timeout } = values;
  const typed = provider?.credential_fields.map((field) => [field, values[field] ?? ""] as const);
  return {
    name,
    provider: values.provider,
    environment,
    base_url,
    timezone: values.timezone || undefined,
    credentials: store === "keychain" ? Object.fromEntries(typed ?? []) : undefined,
    secrets_env: store === "variables" ? values.secrets_env : undefined,
    concurrency: concurrency === "" ? undefined : concurrency,
    timeout_seconds: timeout === "" ? undefined : timeout,
    options: values.options,
  };
}
