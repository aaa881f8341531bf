import type { InstrumentRow } from "@/bindings/InstrumentRow";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";

// Addresses of screens, so that one feature can lead to another without importing it.

export function payerHref({ id }: { id: number }): string {
  return `/payers/${id}`;
}

/** Money that arrived. */
export function receivedHref(id: string): string {
  return `/payments/${id}`;
}

/** A request for a one-off or enrolment payment, paid or not. */
export function paymentHref(id: string): string {
  return `/blik/payments/${id}`;
}

export function aliasHref(id: string): string {
  return `/blik/aliases/${id}`;
}

/** The new-subscription form, with the payer and the instrument filled in. */
export function subscribeHref({ id, account, payer: { name, email } }: InstrumentRow): string {
  const query = new URLSearchParams({ account, name, email, instrument_id: id });
  return `/subscriptions/new?${query.toString()}`;
}

/** The registration of a mandate that this subscription takes once it is approved. */
export function registerHref({ id, reference, account, name, email }: SubscriptionBrief): string {
  const query = new URLSearchParams({ subscription: id, reference, account, name, email });
  return `/blik/register?${query.toString()}`;
}

let listQuery = "";

export function rememberList(query: string): void {
  listQuery = query;
}

/** The list as it was last filtered, for the way back from a subscription. */
export function listHref(): string {
  return listQuery ? `/subscriptions?${listQuery}` : "/subscriptions";
}
