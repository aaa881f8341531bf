import type { InfiniteData, UseInfiniteQueryOptions } from "@tanstack/react-query";

import type { Page } from "@/bindings/Page";

/** The numbers of the first and the last row on screen. */
export type RowRange = [first: number, last: number];

interface Position {
  index: number;
  cursor?: string;
}

interface LoadedPage<Row> extends Page<Row> {
  /** It was out of view at the last refresh, and so was not read again. */
  stale?: boolean;
}

type LoadedPages<Row> = InfiniteData<LoadedPage<Row>, Position>;

/** For each page, whether any of its rows is in the range. */
export function inView(pages: Page<unknown>[], [first, last]: RowRange): boolean[] {
  let end = 0;
  return pages.map(({ items }) => {
    const start = end;
    end += items.length;
    return start <= last && first < end;
  });
}

/**
 * A list that grows by pages. A refresh reads only the first page, which has the total, and those
 * in view, so that its cost does not depend on how far the list has been scrolled.
 */
export function pagedQuery<Row>(
  queryKey: unknown[],
  read: (cursor: string | undefined) => Promise<Page<Row>>,
  shown: () => RowRange,
): UseInfiniteQueryOptions<LoadedPage<Row>, Error, LoadedPages<Row>, unknown[], Position> {
  return {
    queryKey,
    queryFn: ({ client, pageParam: { index, cursor } }) => {
      const pages = client.getQueryData<LoadedPages<Row>>(queryKey)?.pages ?? [];
      const kept = index > 0 && !inView(pages, shown())[index] && pages[index];
      return kept ? { ...kept, stale: true } : read(cursor);
    },
    initialPageParam: { index: 0 },
    getNextPageParam: ({ next }, _pages, { index }) =>
      next === null ? undefined : { index: index + 1, cursor: next },
  };
}
