import type { InstrumentRow } from "@/bindings/InstrumentRow";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";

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
