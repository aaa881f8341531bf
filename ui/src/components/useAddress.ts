import { useSearchParams } from "wouter";

type Change<Key extends string> = Partial<Record<Key, string | undefined>>;

/** A screen's filters, kept in its address so that links and the way back bring them along. */
export function useAddress<Key extends string>(): [
  (key: Key) => string | undefined,
  (change: Change<Key>) => void,
] {
  const [query, setQuery] = useSearchParams();
  function update(change: Change<Key>): void {
    const next = new URLSearchParams(query);
    for (const [key, value] of Object.entries<string | undefined>(change)) {
      if (value) next.set(key, value);
      else next.delete(key);
    }
    setQuery(next, { replace: true });
  }
  return [(key) => query.get(key) ?? undefined, update];
}
