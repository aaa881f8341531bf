import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { Dialog } from "@/components/Dialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

export type Turn = "pause" | "resume";

interface Props {
  turn: Turn;
  subscription: SubscriptionDetail;
}

/** Asks before a subscription is paused or resumed. */
export function TurnDialog({ turn, subscription }: Props): ReactNode {
  const { id, name, amount_minor: minor, currency, runner } = subscription;
  const amount = formatMoney({ minor, currency });
  return (
    <Dialog
      title={t(`subscription.${turn}.title`, { name, amount })}
      confirm={t(`subscription.${turn}.confirm`)}
      success={t(`subscription.${turn}.done`)}
      action={() => call(`${turn}_subscription`, { subscription: id })}
    >
      {runner === "provider" && turn === "resume"
        ? t("hosted.resume")
        : t(`subscription.${turn}.body`, { amount })}
    </Dialog>
  );
}
