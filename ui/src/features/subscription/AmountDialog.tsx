import { Checkbox } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { usePreview } from "@/backend/usePreview";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { AmountField } from "@/components/AmountField";
import { Dialog } from "@/components/Dialog";
import { bind } from "@/components/fields";
import { MandateNotice } from "@/features/instruments/MandateNotice";
import { Effects } from "@/features/ledger/Effects";
import { useTellOutcome } from "@/features/ledger/outcome";
import { editableAmount, formatMoney, typedAmount } from "@/format/money";
import { t } from "@/i18n";

export function AmountDialog({ subscription }: { subscription: SubscriptionDetail }): ReactNode {
  const { id, name, amount_minor: minor, currency } = subscription;
  const form = useForm({ initialValues: { amount: editableAmount(minor), correct: false } });
  const tell = useTellOutcome();
  const amount = typedAmount(form.values.amount);
  const { preview, act } = usePreview("change_price", {
    subscription: id,
    amount,
    correct_owed: true,
  });
  const count = preview?.changes.filter((it) => it.kind === "price_corrected").length ?? 0;
  const correct_owed = count > 0 && form.values.correct;
  return (
    <Dialog
      title={t("subscription.changeAmount.title", { name })}
      confirm={t("subscription.changeAmount.action")}
      form={form}
      action={() => act({ correct_owed })}
      onDone={(outcome) => tell(t("subscription.changeAmount.done"), outcome)}
    >
      {t("subscription.changeAmount.body", { amount: formatMoney({ minor, currency }) })}
      <AmountField
        label={t("subscription.changeAmount.field")}
        currency={currency}
        data-autofocus
        {...bind(form, "amount")}
        onFocus={(event) => event.currentTarget.select()}
      />
      {count > 0 && (
        <Checkbox
          label={t("subscription.changeAmount.correct")}
          description={t("subscription.changeAmount.correctHint", { count })}
          {...form.getInputProps("correct", { type: "checkbox" })}
        />
      )}
      {correct_owed && <Effects outcome={preview} />}
      <MandateNotice subscription={id} amount={amount} />
    </Dialog>
  );
}
