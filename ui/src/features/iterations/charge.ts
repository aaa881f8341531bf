import type { IterationView } from "@/bindings/IterationView";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { formatDate } from "@/format/dates";
import { formatMoney } from "@/format/money";

/** One iteration with the subscription that it belongs to. */
export interface Charge {
  subscription: SubscriptionBrief;
  iteration: IterationView;
}

/** The payer, amount and date by which every question names a charge. */
export function nameCharge({
  subscription,
  iteration,
}: Charge): Record<"name" | "amount" | "date", string> {
  return {
    name: subscription.name,
    amount: formatMoney({ minor: iteration.amount_minor, currency: subscription.currency }),
    date: formatDate(iteration.due_at, subscription.timezone),
  };
}
