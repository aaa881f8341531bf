import { SegmentedControl, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import type { BlikPayment } from "@/bindings/BlikPayment";
import type { InstrumentRow } from "@/bindings/InstrumentRow";
import { Dialog } from "@/components/Dialog";
import { choices } from "@/components/fields";
import { typedAmount } from "@/format/money";
import { t } from "@/i18n";
import { aliasHref, paymentHref } from "@/links";

import { AmountFields, CodeFields, DeviceFields, PayerFields } from "./fields";
import { MandateFields } from "./MandateFields";
import { blankDevice, blankMandate, mandateInput, type PayerValues } from "./values";

const blankPurchase = { amount: "", description: "", tax_id: "" };

/** A one-off payment by code or link, for a payer who may already be known. */
export function PayDialog({ payer }: { payer: PayerValues }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm<BlikPayment>({
    initialValues: { ...payer, ...blankPurchase, ...blankDevice(), way: "code", code: "" },
  });
  const { values } = form;
  return (
    <Dialog
      title={t("blik.pay.title")}
      confirm={t(values.way === "code" ? "blik.pay.charge" : "blik.pay.link")}
      size={620}
      form={form}
      action={() => call("start_blik_payment", { ...values, amount: typedAmount(values.amount) })}
      onDone={(id) => navigate(paymentHref(id))}
    >
      <SegmentedControl
        data={choices(["code", "link"], (way) => t(`blik.pay.ways.${way}`))}
        {...form.getInputProps("way")}
      />
      <PayerFields form={form} />
      <TextInput label={t("blik.fields.description")} {...form.getInputProps("description")} />
      <AmountFields form={form} />
      {values.way === "code" && <CodeFields form={form} />}
    </Dialog>
  );
}

export function OneClickDialog({ alias }: { alias: InstrumentRow }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({
    initialValues: { ...blankPurchase, ...blankDevice(), instrument: alias.id },
  });
  const { values } = form;
  return (
    <Dialog
      title={t("blik.pay.oneClickTitle", { name: alias.payer.name })}
      confirm={t("blik.pay.charge")}
      size={500}
      form={form}
      action={() => call("charge_blik_alias", { ...values, amount: typedAmount(values.amount) })}
      onDone={(id) => navigate(paymentHref(id))}
    >
      <TextInput
        label={t("blik.fields.description")}
        data-autofocus
        {...form.getInputProps("description")}
      />
      <AmountFields form={form} />
      <DeviceFields form={form} />
    </Dialog>
  );
}

export function TrackDialog({ account }: { account: string }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({
    initialValues: { ...blankMandate, account, name: "", email: "", alias: "" },
  });
  return (
    <Dialog
      title={t("blik.track.title")}
      confirm={t("blik.track.confirm")}
      size={620}
      form={form}
      action={() => call("track_blik_alias", { ...form.values, ...mandateInput(form.values) })}
      onDone={(id) => navigate(aliasHref(id))}
    >
      {t("blik.track.body")}
      <PayerFields form={form} />
      <TextInput
        label={t("blik.fields.alias")}
        autoComplete="off"
        spellCheck={false}
        {...form.getInputProps("alias")}
      />
      <MandateFields form={form} kind={form.values.model} />
    </Dialog>
  );
}

export function RemoveDialog({ alias }: { alias: InstrumentRow }): ReactNode {
  return (
    <Dialog
      title={t("blik.alias.removeTitle", { name: alias.payer.name })}
      confirm={t("blik.alias.removeConfirm")}
      success={t("blik.alias.removed")}
      danger
      action={() => call("remove_blik_alias", { instrument: alias.id })}
    >
      {t("blik.alias.removeBody")}
    </Dialog>
  );
}

export function ChooseDialog({
  alias,
  choice,
}: {
  alias: InstrumentRow;
  choice: number;
}): ReactNode {
  const name = alias.alternatives[choice] ?? "";
  return (
    <Dialog
      title={t("blik.alias.chooseConfirmTitle", { payer: alias.payer.name, name })}
      confirm={t("blik.alias.choose", { name })}
      action={() => call("choose_blik_alternative", { instrument: alias.id, choice })}
    >
      {t("blik.alias.chooseConfirmBody")}
    </Dialog>
  );
}
