import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { type Action, ActionButton, ActionMenu, whyNot } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { Notice } from "@/components/Notice";
import { ReplaceInstrumentDialog } from "@/features/instruments/ReplaceInstrumentDialog";
import { overpaymentActions } from "@/features/ledger/OverpaymentDialog";
import { RecordPaymentDialog } from "@/features/ledger/RecordPaymentDialog";
import { ResumeDialog } from "@/features/ledger/ResumeDialog";
import { RefundDialog } from "@/features/refunds/RefundDialog";
import { t } from "@/i18n";

import { atStake, type Charge, nameCharge, targetOf } from "./charge";
import { reservationActions } from "./reservationActions";
import { SettleDialog } from "./SettleDialog";
import { OweAgainDialog, WriteOffDialog } from "./writeOffDialogs";

const commands = {
  retry: "retry",
  approve: "approve_iteration",
  skip: "skip_iteration",
} as const;

type Question = keyof typeof commands;

interface Props extends Charge {
  /** More for the end of the menu. */
  also?: Action[];
}

/** The one sensible action as a button, and the others in a menu. */
export function IterationActions({ also = [], ...charge }: Props): ReactNode {
  const { main, others } = useActions(charge);
  const menu = [...others, ...also];
  return (
    <Group gap={2} wrap="nowrap" justify="flex-end">
      {main && <ActionButton size="xs" miw={80} action={main} />}
      {menu.length > 0 ? (
        <ActionMenu
          small
          label={t("iterations.more", { number: charge.iteration.number })}
          actions={menu}
        />
      ) : (
        <div style={{ flex: "0 0 28px" }} />
      )}
    </Group>
  );
}

function useActions(charge: Charge): { main?: Action; others: Action[] } {
  const show = useDialog();
  const { subscription, iteration } = charge;
  const { attention, actions, attempts, status, reservation } = iteration;
  const ask = (question: Question): Action => ({
    label: t(`iterations.${question}.action`),
    refusal: whyNot(actions[question]),
    run: () => show(<QuestionDialog question={question} {...charge} />),
  });
  const retry = ask("retry");
  const payable = {
    ...subscription,
    amount_minor: iteration.amount_minor,
    owed_minor: atStake(iteration),
  };
  const record: Action = {
    label: t("ledger.record.action"),
    refusal: whyNot(actions.pay),
    run: () => show(<RecordPaymentDialog subscription={payable} iteration={iteration.number} />),
  };
  const writeOff: Action = {
    label: t("iterations.writeOff.action"),
    refusal: whyNot(actions.resolve),
    danger: true,
    run: () => show(<WriteOffDialog {...charge} />),
  };
  const resolve = [record, writeOff];
  const unknown = attempts.find((attempt) => attempt.status === "unknown");
  const paid = attempts.findLast((attempt) => attempt.status === "correct");
  const refund = paid && {
    label: t("refunds.action"),
    run: (): void =>
      show(<RefundDialog payment={paid.reference} surplus={iteration.overpaid_minor} />),
  };

  if (attention === "paid_twice") {
    const overpayment = { target: targetOf(charge), ...nameCharge(charge) };
    return { main: refund, others: overpaymentActions(overpayment, show) };
  }
  if (reservation) {
    const { main, others } = reservationActions(charge, reservation, show);
    return { main, others: [record, ...others] };
  }
  if (unknown) {
    const run = (): void => show(<SettleDialog attempt={unknown} {...charge} />);
    return { main: { label: t("iterations.settle.action"), run }, others: resolve };
  }
  const refunds = refund ? [refund] : [];
  if (actions.undo_write_off.allowed) {
    const label = t(`iterations.oweAgain.${status === "canceled" ? "forgiven" : "writtenOff"}`);
    const oweAgain = { label, run: (): void => show(<OweAgainDialog {...charge} />) };
    return { others: [record, oweAgain, ...refunds] };
  }
  if (!attention) return { others: [...(status === "open" ? resolve : []), ...refunds] };
  const pay = { ...record, label: t("iterations.pay") };
  const resume: Action = {
    label: t("subscription.resume.action"),
    run: () => show(<ResumeDialog subscription={subscription.id} />),
  };
  const failed = subscription.status === "failed" && subscription.runner === "local";
  if (attention === "held") {
    const [approve, skip] = [ask("approve"), ask("skip")];
    if (!approve.refusal) return { main: approve, others: [skip, ...resolve] };
    // A subscription that is not active approves nothing, but its debts can still be collected.
    if (!retry.refusal) return { main: retry, others: [skip, ...resolve] };
    if (failed) return { main: resume, others: [approve, skip, ...resolve] };
    return { main: pay, others: [approve, skip, writeOff] };
  }
  // A retry would not help a debt on a dead card.
  const over = subscription.status === "failed" || subscription.status === "finished";
  const stopped = attention === "unpaid" && over && subscription.runner === "local";
  if ((attention === "waiting" || stopped) && attempts.at(-1)?.instrument?.blocked) {
    const { amount } = nameCharge(charge);
    const run = (): void =>
      show(<ReplaceInstrumentDialog subscription={subscription} amount={amount} />);
    return { main: { label: t("iterations.replace"), run }, others: [retry, ...resolve] };
  }
  // Nobody will collect it again, so what is left is to settle it with the payer.
  const uncollected = subscription.runner === "provider" || subscription.status === "canceled";
  if (uncollected && retry.refusal && attention !== "retrying") {
    return { main: pay, others: [retry, writeOff] };
  }
  return { main: retry, others: failed ? [resume, ...resolve] : resolve };
}

function QuestionDialog({ question, ...charge }: Charge & { question: Question }): ReactNode {
  const words = nameCharge(charge);
  const { hold, paid_minor } = charge.iteration;
  const { status } = charge.subscription;
  return (
    <Dialog
      title={t(`iterations.${question}.title`, words)}
      confirm={t(`iterations.${question}.confirm`, words)}
      success={t(`iterations.${question}.done`)}
      danger={question === "skip"}
      action={() => call(commands[question], targetOf(charge))}
    >
      {t(`iterations.${question}.body`, words)}
      {question === "retry" && (status === "paused" || status === "failed") && (
        <Notice tone="info">{t("iterations.retry.stopped")}</Notice>
      )}
      {question === "skip" && paid_minor > 0 && (
        <Notice tone="info">{t("iterations.skip.paid", nameCharge(charge, paid_minor))}</Notice>
      )}
      {question !== "skip" && (hold === "restored" || hold === "chargeback") && (
        <Notice tone="warning">{t(`iterations.approve.${hold}`)}</Notice>
      )}
    </Dialog>
  );
}
