import type { ReactNode } from "react";

import { usePreview } from "@/backend/usePreview";
import type { IterationTarget } from "@/bindings/IterationTarget";
import type { Action } from "@/components/ActionButton";
import { Dialog } from "@/components/Dialog";
import { t } from "@/i18n";

import { Effects } from "./Effects";
import { useTellOutcome } from "./outcome";

interface Overpayment {
  target: IterationTarget;
  name: string;
  /** What was paid too much. */
  amount: string;
}

/** What can be done with an overpayment, short of a refund. */
export function overpaymentActions(
  overpayment: Overpayment,
  show: (dialog: ReactNode) => void,
): Action[] {
  return (["keep", "handled"] as const).map((decision) => ({
    label: t(`ledger.overpaid.${decision}.action`),
    run: () => show(<OverpaymentDialog decision={decision} {...overpayment} />),
  }));
}

function OverpaymentDialog(props: Overpayment & { decision: "keep" | "handled" }): ReactNode {
  const { decision, target, name, amount } = props;
  const keep_as_credit = decision === "keep";
  const { preview, act } = usePreview("settle_overpayment", { ...target, keep_as_credit });
  const tell = useTellOutcome();
  return (
    <Dialog
      title={t(`ledger.overpaid.${decision}.title`, { name, amount })}
      confirm={t(`ledger.overpaid.${decision}.action`)}
      action={act}
      onDone={(outcome) => tell(t(`ledger.overpaid.${decision}.done`), outcome)}
    >
      {t(`ledger.overpaid.${decision}.body`)}
      {keep_as_credit && <Effects outcome={preview} />}
    </Dialog>
  );
}
