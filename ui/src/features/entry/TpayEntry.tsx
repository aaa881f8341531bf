import { Anchor, Button, Checkbox, SimpleGrid, Text, TextInput } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { Account } from "@/bindings/Account";
import { DayField } from "@/components/DayField";
import { Dialog, useDialog } from "@/components/Dialog";
import { Disclosure } from "@/components/Disclosure";
import { bind } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { TpayOptions } from "@/features/accounts/options/TpayOptions";
import { t } from "@/i18n";

import { payerFields, takesNoDelay } from "./tpayValues";
import type { EntryValues } from "./values";

interface Props {
  account: Account;
}

/** What to know or do before Tpay's engine is given a subscription. */
export function TpayIntro({ account }: Props): ReactNode {
  const show = useDialog();
  const { options } = account;
  // The listener's public address stands in for the account's own.
  const listener = useRead("listener_settings", null).data;
  return (
    <>
      {options.provider === "tpay" && !options.callback_url && listener?.public_url === "" && (
        <Notice
          tone="warning"
          action={
            <Button
              variant="default"
              size="xs"
              onClick={() => show(<CallbackDialog account={account} />)}
            >
              {t("hosted.tpay.setCallback")}
            </Button>
          }
        >
          {t("hosted.tpay.noCallback")}
        </Notice>
      )}
      <Text size="xs" c="dimmed">
        {t("hosted.tpay.adopt.lead")}{" "}
        <Anchor
          component="button"
          type="button"
          inherit
          onClick={() => show(<AdoptDialog account={account} />)}
        >
          {t("hosted.tpay.adopt.action")}
        </Anchor>
      </Text>
    </>
  );
}

export function TpayExtras({ form }: { form: UseFormReturnType<EntryValues> }): ReactNode {
  return (
    <>
      {takesNoDelay(form.values) && (
        <Checkbox
          label={t("hosted.tpay.noDelay")}
          {...form.getInputProps("no_delay", { type: "checkbox" })}
        />
      )}
      <Disclosure label={t("hosted.tpay.morePayer")}>
        <SimpleGrid cols={2} spacing="sm" verticalSpacing="sm">
          {payerFields.map((field) => (
            <TextInput
              key={field}
              label={t(`hosted.tpay.payer.${field}`)}
              placeholder={t("common.optional")}
              {...form.getInputProps(field)}
            />
          ))}
        </SimpleGrid>
      </Disclosure>
    </>
  );
}

function CallbackDialog({ account: { name, provider, options } }: Props): ReactNode {
  const form = useForm({ initialValues: { options } });
  return (
    <Dialog
      title={t("hosted.tpay.callbackTitle", { name })}
      confirm={t("common.save")}
      form={form}
      action={() => call("edit_account", { name, provider, ...form.values })}
    >
      <TpayOptions
        value={form.values.options}
        errors={form.errors}
        onChange={(options) => form.setValues({ options })}
      />
    </Dialog>
  );
}

function AdoptDialog({ account }: Props): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({ initialValues: { provider_id: "", reference: "", first_charge: "" } });
  return (
    <Dialog
      title={t("hosted.tpay.adopt.title")}
      confirm={t("hosted.tpay.adopt.confirm")}
      success={t("hosted.tpay.adopt.done")}
      size={480}
      form={form}
      action={() => call("adopt_tpay_subscription", { account: account.name, ...form.values })}
      onDone={(id) => navigate(`/subscriptions/${id}`, { replace: true })}
    >
      {t("hosted.tpay.adopt.body")}
      <TextInput
        label={t("hosted.idAt", { provider: "Tpay" })}
        spellCheck={false}
        data-autofocus
        {...form.getInputProps("provider_id")}
      />
      <TextInput
        label={t("entry.reference")}
        placeholder={t("common.optional")}
        {...form.getInputProps("reference")}
      />
      <DayField label={t("hosted.tpay.adopt.firstCharge")} {...bind(form, "first_charge")} />
    </Dialog>
  );
}
