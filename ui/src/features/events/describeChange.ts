import type { Change } from "@/bindings/Change";
import type { Currency } from "@/bindings/Currency";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

export function describeChange(change: Change, currency: Currency): string {
  switch (change.kind) {
    case "noted":
      return say(change.note);
    case "stopped":
      return t("subscription.change.stopped", { problem: say(change.problem) });
    case "payment_recorded":
      return t("subscription.change.payment_recorded", {
        amount: formatMoney({ minor: change.amount_minor, currency }),
        method: t(`ledger.method.${change.method}`),
      });
    case "payment_undone":
    case "payment_allocated":
    case "allocation_removed":
    case "credit_handled":
    case "surplus_refunded":
      return t(`subscription.change.${change.kind}`, {
        iteration: 0,
        ...change,
        amount: formatMoney({ minor: change.amount_minor, currency }),
      });
    case "amount_changed":
    case "price_corrected":
      return t(`subscription.change.${change.kind}`, {
        iteration: 0,
        ...change,
        from: formatMoney({ minor: change.from_minor, currency }),
        to: formatMoney({ minor: change.to_minor, currency }),
      });
    case "iteration_held":
      return t("subscription.change.iteration_held", {
        ...change,
        hold: t(`common.hold.${change.hold}`),
      });
    case "iteration_flagged":
      return t("subscription.change.iteration_flagged", {
        ...change,
        state: t(`iterations.state.${change.attention}`),
      });
    case "attempt_failed":
      return t("subscription.change.attempt_failed", {
        ...change,
        reason: t(`common.reason.${change.reason}`),
      });
    default:
      return t(`subscription.change.${change.kind}`, { iteration: 0, attempt: 0, ...change });
  }
}
