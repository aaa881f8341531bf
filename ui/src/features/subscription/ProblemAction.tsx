import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/toasts";
import type { SubscriptionProblem } from "@/bindings/SubscriptionProblem";
import { type Action, ActionButton } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { ReplaceInstrumentDialog } from "@/features/instruments/ReplaceInstrumentDialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";
import { receivedHref } from "@/links";

interface Props {
  problem: SubscriptionProblem;
}

/** The next step for a problem, if one button can offer it. */
export function ProblemAction({ problem }: Props): ReactNode {
  const show = useDialog();
  const [, navigate] = useLocation();
  const { kind, id, payment } = problem;
  async function replace(): Promise<void> {
    const subscription = await call("show_subscription", { subscription: id });
    const { amount_minor: minor, currency } = subscription;
    const amount = formatMoney({ minor, currency });
    show(<ReplaceInstrumentDialog subscription={subscription} amount={amount} />);
  }
  let action: Action | undefined;
  if (kind === "rejected") {
    action = { label: t("instruments.replace"), run: () => void replace().catch(reportFailure) };
  } else if (kind === "duplicate") {
    const run = (): void => show(<NotDuplicateDialog problem={problem} />);
    action = { label: t("subscription.duplicate.action"), run };
  } else if (payment) {
    action = { label: t("payments.open"), run: () => navigate(receivedHref(payment)) };
  }
  return action && <ActionButton size="xs" flex="none" action={action} />;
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
