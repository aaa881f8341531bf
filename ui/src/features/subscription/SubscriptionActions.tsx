import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { UpcomingDate } from "@/bindings/UpcomingDate";
import { type Action, ActionButton, ActionMenu, whyNot } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { useCardLink } from "@/features/cards/CardPrompt";
import { ReplaceInstrumentDialog } from "@/features/instruments/ReplaceInstrumentDialog";
import { RecordPaymentDialog } from "@/features/ledger/RecordPaymentDialog";
import { ResumeDialog } from "@/features/ledger/ResumeDialog";
import { CardOptionsDialog } from "@/features/reservations/CardOptions";
import { formatDate } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { AmountDialog } from "./AmountDialog";
import { CancelDialog } from "./CancelDialog";

interface Props {
  subscription: SubscriptionDetail;
}

function nameOf({
  name,
  amount_minor: minor,
  currency,
}: SubscriptionDetail): Record<"name" | "amount", string> {
  return { name, amount: formatMoney({ minor, currency }) };
}

export function SubscriptionActions({ subscription }: Props): ReactNode {
  const show = useDialog();
  const { actions, upcoming, status } = subscription;
  const pause: Action = {
    label: t("subscription.pause.action"),
    refusal: whyNot(actions.pause),
    run: () => show(<PauseDialog subscription={subscription} />),
  };
  const resume: Action = {
    label: t("subscription.resume.action"),
    refusal: whyNot(actions.resume),
    run: () => show(<ResumeDialog subscription={subscription.id} />),
  };
  const cancel: Action = {
    label: t("subscription.cancel.action"),
    refusal: whyNot(actions.cancel),
    danger: true,
    run: () => show(<CancelDialog subscription={subscription} />),
  };
  const record: Action = {
    label: t("ledger.record.action"),
    run: () => show(<RecordPaymentDialog subscription={subscription} />),
  };
  const changeAmount: Action = {
    label: t("subscription.changeAmount.action"),
    refusal: whyNot(actions.change_amount),
    run: () => show(<AmountDialog subscription={subscription} />),
  };
  const skipNext: Action = {
    label: t("subscription.skipNext.action"),
    refusal: whyNot(actions.skip_next),
    run: () =>
      show(upcoming[0] && <SkipNextDialog next={upcoming[0]} subscription={subscription} />),
  };
  const replace: Action = {
    label: t("instruments.replace"),
    refusal: whyNot(actions.replace_instrument),
    run: () =>
      show(
        <ReplaceInstrumentDialog
          subscription={subscription}
          amount={nameOf(subscription).amount}
        />,
      ),
  };
  const cardLink = useCardLink(subscription);
  const options = subscription.card_options;
  const cardOptions = (options ? [options] : []).map((options): Action => ({
    label: t("reservations.options.action"),
    refusal: whyNot(actions.change_amount),
    run: () => show(<CardOptionsDialog subscription={subscription} options={options} />),
  }));
  const stopped = status === "paused" || status === "failed" || actions.resume.allowed;
  return (
    <>
      <ActionButton action={record} />
      <ActionButton action={stopped ? resume : pause} variant={stopped ? "filled" : "default"} />
      <ActionButton action={changeAmount} />
      <ActionMenu
        label={t("subscription.more")}
        actions={[skipNext, replace, ...cardLink, ...cardOptions, cancel]}
      />
    </>
  );
}

function PauseDialog({ subscription }: Props): ReactNode {
  const words = nameOf(subscription);
  return (
    <Dialog
      title={t("subscription.pause.title", words)}
      confirm={t("subscription.pause.confirm")}
      success={t("subscription.pause.done")}
      action={() => call("pause_subscription", { subscription: subscription.id })}
    >
      {t("subscription.pause.body", words)}
    </Dialog>
  );
}

function SkipNextDialog({ next, subscription }: Props & { next: UpcomingDate }): ReactNode {
  const words = { ...nameOf(subscription), date: formatDate(next.due_at, subscription.timezone) };
  return (
    <Dialog
      title={t("subscription.skipNext.title", words)}
      confirm={t("subscription.skipNext.confirm", words)}
      success={t("subscription.skipNext.done")}
      danger
      action={() =>
        call("skip_next_date", { subscription: subscription.id, iteration: next.number })
      }
    >
      {t("subscription.skipNext.body", words)}
    </Dialog>
  );
}
