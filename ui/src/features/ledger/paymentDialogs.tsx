import { type ReactNode, useState } from "react";

import { call, describe } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { usePreview } from "@/backend/usePreview";
import type { Money } from "@/bindings/Money";
import type { ReceivedPayment } from "@/bindings/ReceivedPayment";
import { Dialog } from "@/components/Dialog";
import { InfoDialog } from "@/components/InfoDialog";
import { Sum } from "@/components/Sums";
import { formatDate } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { Effects } from "./Effects";
import { useTellOutcome } from "./outcome";

export function UndoPaymentDialog({ payment }: { payment: string }): ReactNode {
  const { data, error, isFetchedAfterMount } = useRead("show_received", { payment });
  if (data && isFetchedAfterMount) return <UndoQuestion payment={data} />;
  return error && <InfoDialog title={t("common.loadFailed")}>{describe(error)}</InfoDialog>;
}

function UndoQuestion(props: { payment: ReceivedPayment }): ReactNode {
  // Its own undoing must not empty the dialog while the reply is awaited.
  const [payment] = useState(props.payment);
  const { id, name, currency, allocations, credit_minor } = payment;
  const { preview, act } = usePreview("undo_payment", { payment: id });
  const tell = useTellOutcome();
  const money = (minor: number): string => formatMoney({ minor, currency });
  const date = formatDate(payment.received_at, payment.account_timezone);
  return (
    <Dialog
      title={t("ledger.undo.title", { name, amount: money(payment.amount_minor) })}
      confirm={t("ledger.undo.action")}
      danger
      action={act}
      onDone={({ outcome }) => tell(t("ledger.undo.done"), outcome)}
    >
      {t("ledger.undo.body", { date })}
      <Effects outcome={preview?.outcome}>
        {allocations.map(({ iteration: number, amount_minor }) => (
          <Sum key={number} label={t("ledger.undo.offCharge", { number })}>
            {money(amount_minor)}
          </Sum>
        ))}
        <Sum label={t("ledger.undo.offCredit")}>{credit_minor > 0 && money(credit_minor)}</Sum>
      </Effects>
    </Dialog>
  );
}

interface CreditProps {
  payment: string;
  name: string;
  credit: Money;
}

export function CreditHandledDialog({ payment, name, credit }: CreditProps): ReactNode {
  return (
    <Dialog
      title={t("ledger.handled.title", { name, amount: formatMoney(credit) })}
      confirm={t("ledger.handled.action")}
      success={t("ledger.handled.done")}
      action={() => call("mark_credit_handled", { payment })}
    >
      {t("ledger.handled.body")}
    </Dialog>
  );
}
