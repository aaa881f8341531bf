import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { useMemo, useRef } from "react";

import type { Page } from "@/bindings/Page";

import { call, type CommandName, type Input, type Output } from "./call";
import { inView, pagedQuery, type RowRange } from "./pages";

type PagedName = {
  [Name in CommandName]: Output<Name> extends Page<unknown> ? Name : never;
}[CommandName];

type Item<Name extends PagedName> = Output<Name>["items"][number];

export interface Pages<Row> {
  /** `more` means that the count stopped at `total`. */
  data: { rows: Row[]; total: number; more?: boolean } | undefined;
  error: unknown;
  refetch: () => Promise<unknown>;
  /** Absent when there is no next page, or while something is loading. */
  loadMore?: () => void;
  /** Told which rows are on screen, it loads the next page in time and keeps those rows current. */
  show: (range: RowRange) => void;
}

/** The rows of a paged command, as far as they have been asked for. */
export function usePages<Name extends PagedName>(
  name: Name,
  input: Input<Name>,
): Pages<Item<Name>> {
  const shown = useRef<RowRange>([0, Infinity]);
  const query = useInfiniteQuery({
    ...pagedQuery<Item<Name>>(
      [name, "pages", input],
      (cursor) => call(name, { ...input, cursor }),
      () => shown.current,
    ),
    placeholderData: keepPreviousData,
  });
  const { error, refetch, hasNextPage, isFetching, fetchNextPage } = query;
  const pages = query.data?.pages;
  const data = useMemo(
    () =>
      pages && {
        rows: pages.flatMap((page) => page.items),
        total: pages[0]?.total ?? 0,
        more: pages[0]?.more,
      },
    [pages],
  );
  const loadMore = hasNextPage && !isFetching ? () => void fetchNextPage() : undefined;
  function show(range: RowRange): void {
    shown.current = range;
    if (!pages || !data || isFetching) return;
    if (inView(pages, range).some((seen, index) => seen && pages[index]?.stale)) void refetch();
    else if (range[1] >= data.rows.length - 1) loadMore?.();
  }
  return { data, error, refetch, loadMore, show };
}
