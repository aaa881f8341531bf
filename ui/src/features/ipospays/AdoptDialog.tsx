import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { IposAdoption } from "@/bindings/IposAdoption";
import { AmountField } from "@/components/AmountField";
import { Dialog } from "@/components/Dialog";
import { Disclosure } from "@/components/Disclosure";
import { bind, type Fields } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { TextField } from "@/components/TextField";
import { PayerFields } from "@/features/entry/PayerFields";
import { typedAmount } from "@/format/money";
import { t } from "@/i18n";

interface Props {
  account: string;
  onDone: (id: string) => void;
}

export function AdoptDialog({ account, onDone }: Props): ReactNode {
  const form = useForm<IposAdoption>({
    initialValues: {
      account,
      provider_id: "",
      amount: "",
      reference: "",
      name: "",
      email: "",
      description: "",
      day_1: "",
      day_2: "",
      custom_interval_days: "",
    },
  });
  const field: Fields<keyof IposAdoption> = (name) => bind(form, name);
  const input = { ...form.values, amount: typedAmount(form.values.amount) };
  return (
    <Dialog
      title={t("ipospays.adopt.title")}
      confirm={t("ipospays.adopt.confirm")}
      success={t("ipospays.adopt.done")}
      size={560}
      form={form}
      action={() => call("adopt_ipospays_subscription", input)}
      onDone={onDone}
    >
      {t("ipospays.adopt.body")}
      <Pair>
        <TextField label={t("ipospays.adopt.id")} {...field("provider_id")} />
        <AmountField currency="USD" label={t("ipospays.adopt.amount")} {...field("amount")} />
      </Pair>
      <PayerFields field={field} />
      <Disclosure label={t("ipospays.adopt.days")}>
        <Text size="xs" c="dimmed">
          {t("ipospays.adopt.daysHint")}
        </Text>
        <Pair>
          <TextField label={t("entry.cadence.firstDay")} {...field("day_1")} />
          <TextField label={t("entry.cadence.secondDay")} {...field("day_2")} />
          <TextField label={t("ipospays.interval")} {...field("custom_interval_days")} />
        </Pair>
      </Disclosure>
    </Dialog>
  );
}
