import { Input, SegmentedControl, Select, Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";

import { useStatus } from "@/backend/status";
import { usePreview } from "@/backend/usePreview";
import type { RecordedMethod } from "@/bindings/RecordedMethod";
import type { SubscriptionRow } from "@/bindings/SubscriptionRow";
import { AmountField } from "@/components/AmountField";
import { DayField } from "@/components/DayField";
import { Dialog } from "@/components/Dialog";
import { bind, choices } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { Pair } from "@/components/Pair";
import { Sum } from "@/components/Sums";
import { isoDay } from "@/format/dates";
import { editableAmount, formatMoney, formatTyped, typedAmount } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { Effects } from "./Effects";
import { useTellOutcome } from "./outcome";

const methods: RecordedMethod[] = ["transfer", "cash", "other"];

/** What a payment can be recorded for. */
type Payable = Pick<
  SubscriptionRow,
  | "id"
  | "reference"
  | "description"
  | "name"
  | "currency"
  | "timezone"
  | "amount_minor"
  | "owed_minor"
>;

interface Props {
  subscription: Payable;
  /** The charge that it pays first. */
  iteration?: number;
  /** All of the payer's subscriptions, to choose from. */
  among?: Payable[];
}

/** With nothing owed, the likeliest payment is the next period's. */
function suggested({ owed_minor, amount_minor }: Payable): string {
  return editableAmount(owed_minor || amount_minor);
}

export function RecordPaymentDialog({ iteration, among = [], ...props }: Props): ReactNode {
  const { now } = useStatus();
  const tell = useTellOutcome();
  const [subscription, setSubscription] = useState(props.subscription);
  const { id, name, currency, timezone } = subscription;
  const form = useForm<{ amount: string; date: string; method: RecordedMethod; note: string }>({
    initialValues: {
      amount: suggested(subscription),
      date: isoDay(now, timezone),
      method: "transfer",
      note: "",
    },
  });
  const { amount, date, method, note } = form.values;
  const entry = { subscription: id, iteration, amount: typedAmount(amount), date };
  const { preview, act } = usePreview("record_payment", entry);
  const money = (minor: number): string => formatMoney({ minor, currency });
  function choose(id: string | null): void {
    const chosen = among.find((it) => it.id === id) ?? subscription;
    setSubscription(chosen);
    if (amount === suggested(subscription)) form.setFieldValue("amount", suggested(chosen));
  }
  return (
    <Dialog
      title={t("ledger.record.title", { name })}
      confirm={t("ledger.record.confirm", { amount: formatTyped(amount, currency) })}
      size={480}
      form={form}
      action={() => act({ method, note })}
      onDone={({ amount_minor, outcome }) =>
        tell(t("ledger.record.done", { amount: money(amount_minor) }), outcome)
      }
    >
      {among.length > 1 && (
        <Select
          label={t("subscription.title")}
          data={among.map((it) => ({
            value: it.id,
            label: [it.reference, it.description].filter(Boolean).join(" · "),
          }))}
          value={id}
          onChange={choose}
        />
      )}
      <Pair>
        <AmountField
          label={t("ledger.amount")}
          currency={currency}
          data-autofocus
          {...bind(form, "amount")}
          onFocus={(event) => event.currentTarget.select()}
        />
        <DayField label={t("ledger.record.date")} {...bind(form, "date")} />
      </Pair>
      <Input.Wrapper label={t("ledger.paidBy")} labelElement="div">
        <SegmentedControl
          fullWidth
          aria-label={t("ledger.paidBy")}
          data={choices(methods, (it) => t(`ledger.method.${it}`))}
          value={method}
          onChange={(chosen) => form.setFieldValue("method", chosen)}
        />
      </Input.Wrapper>
      <Textarea
        label={t("ledger.note")}
        placeholder={t("common.optional")}
        autosize
        maxRows={4}
        {...form.getInputProps("note")}
      />
      <Effects
        outcome={preview?.outcome}
        namedCredit={preview?.credit_minor}
        placeholder={t("ledger.record.noPreview")}
      >
        <Sum label={t("ledger.parts.credit")}>
          {preview && preview.credit_minor > 0 && money(preview.credit_minor)}
        </Sum>
      </Effects>
      {preview?.warnings.map((warning) => (
        <Notice key={warning.template} tone="warning">
          {say(warning)}
        </Notice>
      ))}
    </Dialog>
  );
}
