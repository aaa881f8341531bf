import { Select } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import type { FieldProps } from "@/components/fields";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { describeInstrument } from "./describe";

const TYPING_DELAY_MS = 200;

export interface Owner {
  account: string;
  email: string;
}

/** Chooses among the payer's active instruments by id. The empty id stands for a new one. */
export function SavedInstrumentField(props: FieldProps<string> & { owner: Owner }): ReactNode {
  const { owner, onChange, ...field } = props;
  const [email] = useDebouncedValue(owner.email, TYPING_DELAY_MS);
  const filter = { account: owner.account, email, status: "active" } as const;
  const listed = useRead("list_instruments", filter, { keep: true }).data?.items ?? [];
  const saved = listed.filter(({ kind }) => kind !== "blik_uid");
  if (saved.length === 0 && !field.value) return null;
  const payment = saved.find(({ id }) => id === field.value)?.payment;
  const options = saved.map((it) => ({
    value: it.id,
    label: [describeInstrument(it), it.label].filter(Boolean).join(" · "),
  }));
  return (
    <Select
      {...field}
      label={t("payments.saved.label")}
      description={
        payment?.claimable &&
        t("payments.saved.settles", {
          amount: formatMoney({ minor: payment.amount_minor, currency: payment.currency }),
        })
      }
      data={[...options, { value: "", label: t("payments.saved.new") }]}
      onChange={(id) => onChange(id ?? "")}
    />
  );
}
