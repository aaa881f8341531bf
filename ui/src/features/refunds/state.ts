import { Clock, Minus, ShieldAlert, Undo2, X } from "lucide-react";

import type { RefundKind } from "@/bindings/RefundKind";
import type { RefundStatus } from "@/bindings/RefundStatus";
import type { RefundView } from "@/bindings/RefundView";
import { attemptLooks, type Look } from "@/components/Status";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

export const refundLooks: Record<RefundKind, Record<RefundStatus, Look>> = {
  refund: {
    pending: { tone: "info", icon: Clock },
    done: { tone: "neutral", icon: Undo2 },
    failed: { tone: "bad", icon: X },
    unknown: attemptLooks.unknown,
  },
  chargeback: {
    pending: { tone: "warning", icon: ShieldAlert },
    done: { tone: "bad", icon: ShieldAlert },
    failed: { tone: "neutral", icon: Minus },
    unknown: attemptLooks.unknown,
  },
};

export function refundAmount({ amount_minor: minor, currency }: RefundView): string {
  return formatMoney({ minor, currency });
}

/** What happened, in plain words. */
export function explainRefund({ kind, status, found }: RefundView): string {
  if (status === "unknown") return t("refunds.why.unknown");
  if (found && kind === "refund" && status !== "failed") return t("refunds.why.found");
  return t(`refunds.why.${kind}.${status}`);
}
