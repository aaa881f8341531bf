import { InfiniteQueryObserver, QueryObserver } from "@tanstack/react-query";
import { afterEach, expect, test, vi } from "vitest";

import { inRounds } from "./changes";
import { pagedQuery } from "./pages";
import { queryClient, refresh } from "./queries";

afterEach(() => {
  queryClient.clear();
  vi.useRealTimers();
});

test("a thousand commits in ten seconds make few rounds, and one follows the last", async () => {
  vi.useFakeTimers();
  const starts = [];
  const ask = inRounds(() => {
    starts.push(performance.now());
    return new Promise((resolve) => setTimeout(resolve, 250));
  });
  for (let commit = 0; commit < 1000; commit++) {
    await vi.advanceTimersByTimeAsync(10);
    ask();
  }
  const lastCommit = performance.now();
  await vi.runAllTimersAsync();
  expect(starts.length).toBe(11);
  expect(starts.at(-1)).toBeGreaterThan(lastCommit);
});

test("a first read that began before a change is made again", async () => {
  let [stored, answer] = ["before", undefined];
  const slow = new Promise((resolve) => (answer = resolve));
  const queryFn = () => {
    const read = stored;
    return slow.then(() => read);
  };
  const screen = new QueryObserver(queryClient, { queryKey: ["slow"], queryFn });
  screen.subscribe(() => undefined);
  stored = "after";
  const refreshed = refresh();
  answer();
  await refreshed;
  expect(screen.getCurrentResult().data).toBe("after");
});

test("a list scrolled through fifty pages reads the first and those in view", async () => {
  let [shown, version, reads] = [[0, 10], 1, []];
  const read = async (cursor = "0") => {
    const page = Number(cursor);
    reads.push(page);
    return { items: Array(100).fill(version), total: 9000, next: String(page + 1) };
  };
  const list = new InfiniteQueryObserver(
    queryClient,
    pagedQuery(["list"], read, () => shown),
  );
  list.subscribe(() => undefined);
  await list.refetch();
  for (let page = 1; page < 50; page++) await list.fetchNextPage();

  [shown, version, reads] = [[3090, 3120], 2, []];
  await refresh();
  expect(reads).toEqual([0, 30, 31]);
  const { pages } = list.getCurrentResult().data;
  expect(pages.length).toBe(50);
  expect(pages.flatMap((page, index) => (page.stale ? [] : [index]))).toEqual([0, 30, 31]);

  shown = [1000, 1030];
  expect((await list.refetch()).data.pages[10]).toEqual({
    items: Array(100).fill(2),
    total: 9000,
    next: "11",
  });
});
