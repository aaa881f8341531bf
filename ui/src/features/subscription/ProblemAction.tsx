import { Group } from "@mantine/core";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/toasts";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { SubscriptionProblem } from "@/bindings/SubscriptionProblem";
import { type Action, ActionButton, ActionMenu } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { ReplaceInstrumentDialog } from "@/features/instruments/ReplaceInstrumentDialog";
import { CreditHandledDialog } from "@/features/ledger/paymentDialogs";
import { ResumeDialog } from "@/features/ledger/ResumeDialog";
import { RefundDialog } from "@/features/refunds/RefundDialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";
import { receivedHref } from "@/links";

import { CancelDialog } from "./CancelDialog";

interface Props {
  problem: SubscriptionProblem;
}

/** The next step for a problem as a button, and any others in a menu. */
export function ProblemAction({ problem }: Props): ReactNode {
  const [main, ...others] = useSteps(problem);
  if (!main) return null;
  return (
    <Group gap={2} wrap="nowrap" flex="none">
      <ActionButton size="xs" miw={80} action={main} />
      {others.length > 0 && (
        <ActionMenu small label={t("subscription.moreFor", problem)} actions={others} />
      )}
    </Group>
  );
}

function useSteps(problem: SubscriptionProblem): Action[] {
  const show = useDialog();
  const [, navigate] = useLocation();
  const { kind, id, name, payment, credit, recorded } = problem;
  const ask = (dialog: (subscription: SubscriptionDetail) => ReactNode) => (): void => {
    call("show_subscription", { subscription: id }).then((it) => show(dialog(it)), reportFailure);
  };
  if (kind === "rejected") {
    const run = ask((it) => (
      <ReplaceInstrumentDialog
        subscription={it}
        amount={formatMoney({ minor: it.amount_minor, currency: it.currency })}
      />
    ));
    return [{ label: t("instruments.replace"), run }];
  }
  if (kind === "duplicate") {
    const run = (): void => show(<NotDuplicateDialog problem={problem} />);
    return [{ label: t("subscription.duplicate.action"), run }];
  }
  if (kind === "resumable") {
    const cancel = ask((it) => <CancelDialog subscription={it} />);
    return [
      {
        label: t("subscription.resume.action"),
        run: () => show(<ResumeDialog subscription={id} />),
      },
      { label: t("subscription.cancel.action"), danger: true, run: cancel },
    ];
  }
  if (!payment || !credit) return [];
  const refund: Action = {
    label: t("refunds.action"),
    run: () => show(<RefundDialog payment={payment} surplus={credit.minor} />),
  };
  return [
    ...(recorded ? [] : [refund]),
    {
      label: t("ledger.handled.short"),
      run: () => show(<CreditHandledDialog payment={payment} name={name} credit={credit} />),
    },
    { label: t("ledger.open"), run: () => navigate(receivedHref(payment)) },
  ];
}

function NotDuplicateDialog({ problem: { id, name } }: Props): ReactNode {
  return (
    <Dialog
      title={t("subscription.duplicate.title", { name })}
      confirm={t("subscription.duplicate.confirm")}
      success={t("subscription.duplicate.done")}
      action={() => call("mark_not_duplicate", { subscription: id })}
    >
      {t("subscription.duplicate.body")}
    </Dialog>
  );
}
