import {
  keepPreviousData,
  QueryClient,
  useQuery,
  type UseQueryResult,
} from "@tanstack/react-query";

import { call, type CommandName, type Input, type Output } from "./call";

export const queryClient = new QueryClient({
  // The engine is in this process: being offline is no reason to wait, nor failing one to retry.
  defaultOptions: { queries: { networkMode: "always", retry: false, gcTime: 60_000 } },
});

/** Reads again everything that is on screen. */
export async function refresh(): Promise<void> {
  // A first read cannot be restarted, and may have begun before the change, so it finishes first.
  await queryClient.refetchQueries({ fetchStatus: "fetching" }, { cancelRefetch: false });
  await queryClient.invalidateQueries();
}

/** Forgets every answer, for when they came from another database than the one now shown. */
export async function forgetAll(): Promise<void> {
  await queryClient.resetQueries();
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
