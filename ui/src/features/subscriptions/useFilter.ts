import { useEffect } from "react";
import { useSearchParams } from "wouter";

import type { SubscriptionFilter } from "@/bindings/SubscriptionFilter";
import type { SubscriptionSort } from "@/bindings/SubscriptionSort";
import { subscriptionStatuses } from "@/components/Status";
import { rememberList } from "@/links";

const sorts: SubscriptionSort[] = ["name", "amount", "next_charge", "created"];

/** The filter lives in the address, so other screens can link to `/subscriptions?status=failed`. */
export function useFilter(): [SubscriptionFilter, (change: SubscriptionFilter) => void] {
  const [query, setQuery] = useSearchParams();
  useEffect(() => {
    rememberList(query.toString());
  }, [query]);
  const filter: SubscriptionFilter = {
    search: query.get("search") ?? undefined,
    status: subscriptionStatuses.find((status) => status === query.get("status")),
    account: query.get("account") ?? undefined,
    sort: sorts.find((sort) => sort === query.get("sort")) ?? "name",
    descending: query.has("descending"),
  };
  function update(change: SubscriptionFilter): void {
    const given = Object.entries({ ...filter, ...change }).filter(([, value]) => value);
    setQuery(new URLSearchParams(given.map(([key, value]) => [key, String(value)])), {
      replace: true,
    });
  }
  return [filter, update];
}
