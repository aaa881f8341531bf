import { type NotificationData, notifications } from "@mantine/notifications";
import {
  keepPreviousData,
  QueryClient,
  useQuery,
  type UseQueryResult,
} from "@tanstack/react-query";
import { listen } from "@tauri-apps/api/event";

import { t } from "@/i18n";

import { call, type CommandName, describe, type Input, type Output } from "./call";

export const queryClient = new QueryClient({
  // The engine is in this process: being offline is no reason to wait, nor failing one to retry.
  defaultOptions: { queries: { networkMode: "always", retry: false, gcTime: 60_000 } },
});

/** Reads again everything that is on screen. */
export async function refresh(): Promise<void> {
  await queryClient.invalidateQueries();
}

/** Forgets every answer, for when they came from another database than the one now shown. */
export async function forgetAll(): Promise<void> {
  await queryClient.resetQueries();
}

/** Refreshes after each of the engine's commits, one round at a time so that slow reads finish. */
export async function refreshOnChanges(): Promise<void> {
  let [running, stale] = [false, false];
  async function catchUp(): Promise<void> {
    running = true;
    while (stale) {
      stale = false;
      await refresh();
    }
    running = false;
  }
  await listen("changed", () => {
    stale = true;
    if (!running) void catchUp();
  });
}

interface ReadOptions {
  enabled?: boolean;
  /** Keep showing the last answer while the one for a new input loads. */
  keep?: boolean;
  /** Also read it again this often, for what changes with no commit. */
  everyMs?: number;
}

/** The answer of a command that only reads, kept current as the engine commits. */
export function useRead<Name extends CommandName>(
  name: Name,
  input: Input<Name>,
  { enabled, keep, everyMs }: ReadOptions = {},
): UseQueryResult<Output<Name>> {
  return useQuery({
    queryKey: [name, input],
    queryFn: () => call(name, input),
    enabled,
    refetchInterval: everyMs,
    placeholderData: keep ? keepPreviousData : undefined,
  });
}

function toast(data: NotificationData): void {
  const closeButtonProps = { "aria-label": t("common.close") };
  notifications.show({ withBorder: true, closeButtonProps, ...data });
}

export function reportFailure(error: unknown): void {
  toast({ color: "red", message: describe(error), autoClose: false });
}

export function reportSuccess(message: string): void {
  toast({ message });
}
