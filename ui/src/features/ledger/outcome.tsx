import { reportSuccess } from "@/backend/toasts";
import type { LedgerOutcome } from "@/bindings/LedgerOutcome";
import { useDialog } from "@/components/Dialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { ResumeDialog } from "./ResumeDialog";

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
    if (outcome.resumable) show(<ResumeDialog subscription={outcome.subscription} />);
  };
}
