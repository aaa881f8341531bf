import { createContext, use } from "react";

import type { Status } from "@/bindings/Status";

export const StatusContext = createContext<Status | null>(null);

/** The engine's clock, its charger's state and whether this is the demo. */
export function useStatus(): Status {
  const status = use(StatusContext);
  if (!status) throw new Error("useStatus is for screens inside App");
  return status;
}
