import { Check, Minus, Undo2 } from "lucide-react";
import type { ReactNode } from "react";

import type { PaymentStatus } from "@/bindings/PaymentStatus";
import type { ReceivedPayment } from "@/bindings/ReceivedPayment";
import { type Look, Pill } from "@/components/Status";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

interface Props {
  payment: ReceivedPayment;
}

const looks: Record<PaymentStatus | "returned" | "partlyReturned", Look> = {
  received: { tone: "good", icon: Check },
  undone: { tone: "neutral", icon: Minus },
  reversed: { tone: "bad", icon: Undo2 },
  returned: { tone: "neutral", icon: Undo2 },
  partlyReturned: { tone: "neutral", icon: Undo2 },
};

export function ReceivedPill({ payment }: Props): ReactNode {
  const { status, refunded_minor, amount_minor } = payment;
  const returned = refunded_minor < amount_minor ? "partlyReturned" : "returned";
  const state = status === "received" && refunded_minor > 0 ? returned : status;
  return <Pill look={looks[state]}>{t(`ledger.status.${state}`)}</Pill>;
}

/** Struck through if the money does not count. */
export function ReceivedAmount({ payment }: Props): ReactNode {
  const { amount_minor: minor, currency, status } = payment;
  const Tag = status === "received" ? "span" : "s";
  return <Tag className="figure">{formatMoney({ minor, currency })}</Tag>;
}

/** What a payment went to, in a few words. */
export function purposeOf(payment: ReceivedPayment): string {
  const { subscription, allocations, credit_minor, set_aside_minor } = payment;
  if (!subscription) return t("payments.purpose.one_off");
  const [first, ...more] = allocations.map((it) => it.iteration);
  return [
    first && !more.length && t("ledger.charge", { number: first }),
    more.length > 0 && t("ledger.charges", { count: allocations.length }),
    credit_minor > 0 && t("ledger.credit"),
    set_aside_minor > 0 && t("iterations.state.paid_twice"),
  ]
    .filter(Boolean)
    .join(" + ");
}
