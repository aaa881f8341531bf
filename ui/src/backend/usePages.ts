import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";

import type { Page } from "@/bindings/Page";

import { call, type CommandName, type Input, type Output } from "./call";

type PagedName = {
  [Name in CommandName]: Output<Name> extends Page<unknown> ? Name : never;
}[CommandName];

type Item<Name extends PagedName> = Output<Name>["items"][number];

export interface Pages<Row> {
  data: { rows: Row[]; total: number } | undefined;
  error: unknown;
  refetch: () => Promise<unknown>;
  /** Absent when there is no next page, or while something is loading. */
  loadMore?: () => void;
}

/** The rows of a paged command, as far as they have been asked for. */
export function usePages<Name extends PagedName>(
  name: Name,
  input: Input<Name>,
): Pages<Item<Name>> {
  const query = useInfiniteQuery({
    queryKey: [name, "pages", input],
    queryFn: async ({ pageParam }): Promise<Page<Item<Name>>> =>
      call(name, { ...input, cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next,
    select: ({ pages }) => ({
      rows: pages.flatMap((page) => page.items),
      total: pages[0]?.total ?? 0,
    }),
    placeholderData: keepPreviousData,
  });
  const { data, error, refetch, hasNextPage, isFetching, fetchNextPage } = query;
  const loadMore = hasNextPage && !isFetching ? () => void fetchNextPage() : undefined;
  return { data, error, refetch, loadMore };
}
