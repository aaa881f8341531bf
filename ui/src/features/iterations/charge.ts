import type { IterationTarget } from "@/bindings/IterationTarget";
import type { IterationView } from "@/bindings/IterationView";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { formatDate } from "@/format/dates";
import { formatMoney } from "@/format/money";

/** One iteration with the subscription that it belongs to. */
export interface Charge {
  subscription: SubscriptionBrief;
  iteration: IterationView;
}

export function targetOf({ subscription, iteration }: Charge): IterationTarget {
  return { subscription: subscription.id, iteration: iteration.number };
}

/** The sum that a decision on a charge is about: what was paid too much, or is left to pay. */
export function atStake({ overpaid_minor, amount_minor, paid_minor }: IterationView): number {
  return overpaid_minor || amount_minor - paid_minor || amount_minor;
}

/** The payer, amount and date by which every question names a charge. */
export function nameCharge(
  { subscription, iteration }: Charge,
  minor = atStake(iteration),
): Record<"name" | "amount" | "date", string> {
  return {
    name: subscription.name,
    amount: formatMoney({ minor, currency: subscription.currency }),
    date: formatDate(iteration.due_at, subscription.timezone),
  };
}
