import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportSuccess } from "@/backend/toasts";
import type { LedgerOutcome } from "@/bindings/LedgerOutcome";
import { Dialog, useDialog } from "@/components/Dialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

function standing({ balance, currency }: LedgerOutcome): string {
  const money = (minor: number): { amount: string } => ({
    amount: formatMoney({ minor, currency }),
  });
  if (balance.owed_minor > 0) return t("ledger.standing.owed", money(balance.owed_minor));
  if (balance.credit_minor > 0) return t("ledger.standing.credit", money(balance.credit_minor));
  return t("ledger.standing.even");
}

/** Says what was done and how the balance stands, and offers to resume what a debt had stopped. */
export function useTellOutcome(): (done: string, outcome: LedgerOutcome) => void {
  const show = useDialog();
  return (done, outcome) => {
    reportSuccess(`${done} ${standing(outcome)}`);
    if (outcome.resumable) show(<ResumeOffer subscription={outcome.subscription} />);
  };
}

/** For a failed subscription whose debt is settled. */
export function ResumeOffer({ subscription }: { subscription: string }): ReactNode {
  const detail = useRead("show_subscription", { subscription }).data;
  if (!detail) return null;
  const { name, amount_minor: minor, currency, runner } = detail;
  return (
    <Dialog
      title={t("subscription.resume.title", { name, amount: formatMoney({ minor, currency }) })}
      confirm={t("subscription.resume.confirm")}
      dismiss={t("ledger.resume.later")}
      success={t("subscription.resume.done")}
      action={() => call("resume_subscription", { subscription })}
    >
      {t("ledger.resume.body")}{" "}
      {t(runner === "provider" ? "hosted.resume" : "subscription.resume.body")}
    </Dialog>
  );
}
