import { Paper } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";

import { call, describe } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import type { PaymentRefunds } from "@/bindings/PaymentRefunds";
import type { Refunded } from "@/bindings/Refunded";
import { whyNot } from "@/components/ActionButton";
import { AmountField } from "@/components/AmountField";
import { Dialog } from "@/components/Dialog";
import { Fact, Facts } from "@/components/Facts";
import { bind } from "@/components/fields";
import { InfoDialog } from "@/components/InfoDialog";
import {
  decimalAmount,
  editableAmount,
  formatMoney,
  formatTyped,
  typedAmount,
} from "@/format/money";
import { t } from "@/i18n";

interface Props {
  payment: string;
  /** What was paid too much, which the dialog offers in place of all that is left. */
  surplus?: number;
}

/** Refunds an attempt or another payment, named by the reference that its provider was given. */
export function RefundDialog(props: Props): ReactNode {
  const { payment } = props;
  const { data, error, isFetchedAfterMount } = useRead("payment_refunds", { payment });
  if (data && isFetchedAfterMount) return <Question {...props} paid={data} />;
  return error && <Refusal reason={describe(error)} />;
}

function Question({ payment, surplus, paid }: Props & { paid: PaymentRefunds }): ReactNode {
  const { name, currency, paid_minor, returned_minor, left_minor } = paid;
  // Its own refund must not turn the dialog into a refusal while the reply is awaited.
  const [refusal] = useState(whyNot(paid.refund));
  const offered = surplus ? Math.min(surplus, left_minor) : left_minor;
  const form = useForm({ initialValues: { amount: editableAmount(offered) } });
  const money = (minor: number): string => formatMoney({ minor, currency });
  if (refusal) return <Refusal reason={refusal} />;
  return (
    <Dialog
      title={t("refunds.dialog.title", { name })}
      confirm={t("refunds.dialog.confirm", { amount: formatTyped(form.values.amount, currency) })}
      danger
      form={form}
      action={() =>
        call("refund", {
          payment,
          amount: typedAmount(form.values.amount),
          already_returned: decimalAmount(returned_minor),
        })
      }
      onDone={report}
    >
      {t("refunds.dialog.body")}
      <Paper withBorder p="sm" bg="var(--surface)">
        <Facts>
          <Fact label={t("refunds.dialog.paid")}>{money(paid_minor)}</Fact>
          <Fact label={t("refunds.dialog.returned")}>
            {returned_minor > 0 && money(returned_minor)}
          </Fact>
        </Facts>
      </Paper>
      <AmountField
        label={t("refunds.dialog.amount")}
        description={t("refunds.dialog.atMost", { amount: money(left_minor) })}
        currency={currency}
        data-autofocus
        {...bind(form, "amount")}
      />
    </Dialog>
  );
}

function report({ refund: { status } }: Refunded): void {
  const text = t(`refunds.result.${status}`);
  if (status === "done" || status === "pending") reportSuccess(text);
  else reportFailure(new Error(text));
}

function Refusal({ reason }: { reason: string }): ReactNode {
  return <InfoDialog title={t("refunds.dialog.refused")}>{reason}</InfoDialog>;
}
