import { useQuery, type UseQueryResult } from "@tanstack/react-query";

import { call, type CommandName, type Input, type Output } from "@/backend/call";

/** Like `useRead`, for a command that asks Fena: it is not repeated after every commit. */
export function useAsk<Name extends CommandName>(
  name: Name,
  input: Input<Name>,
): UseQueryResult<Output<Name>> {
  return useQuery({
    queryKey: [name, input],
    queryFn: () => call(name, input),
    staleTime: "static",
    gcTime: 0,
  });
}
