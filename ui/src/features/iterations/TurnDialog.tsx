import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { Dialog } from "@/components/Dialog";
import { t } from "@/i18n";

export type Turn = "pause" | "resume" | "cancel";

interface Props {
  turn: Turn;
  id: string;
  name: string;
  amount: string;
  /** The provider runs it. */
  hosted?: boolean;
}

/** Asks before a subscription's status is changed. */
export function TurnDialog({ turn, id, name, amount, hosted }: Props): ReactNode {
  return (
    <Dialog
      title={t(`subscription.${turn}.title`, { name, amount })}
      confirm={t(`subscription.${turn}.confirm`)}
      dismiss={turn === "cancel" ? t("subscription.keep") : undefined}
      success={t(`subscription.${turn}.done`)}
      danger={turn === "cancel"}
      action={() => call(`${turn}_subscription`, { subscription: id })}
    >
      {hosted && turn !== "pause"
        ? t(`hosted.${turn}`, { amount })
        : t(`subscription.${turn}.body`, { amount })}
    </Dialog>
  );
}
