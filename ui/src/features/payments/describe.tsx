import type { ReactNode } from "react";

import type { PaymentRow } from "@/bindings/PaymentRow";
import { attemptLooks, Pill } from "@/components/Status";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

export function paymentMoney({ amount_minor: minor, currency }: PaymentRow): string {
  return formatMoney({ minor, currency });
}

/** Why it was not paid, or is in doubt. */
export function paymentTrouble({ reason, code, note, method }: PaymentRow): string | undefined {
  if (code === "alias_not_unique") return t("payments.notUnique");
  if (method === "blik_code" && code === "63") return t("payments.wrongCode");
  if (method === "blik_code" && code === "105") return t("payments.noMandates");
  if (reason) return t(`common.reason.${reason}`);
  return note ? say(note) : undefined;
}

export function PaymentPill({ payment: { status } }: { payment: PaymentRow }): ReactNode {
  return <Pill look={attemptLooks[status]}>{t(`common.attemptStatus.${status}`)}</Pill>;
}
