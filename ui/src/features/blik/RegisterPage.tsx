import { Button, Checkbox, Group, Stack, TextInput } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "wouter";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import type { AliasRegistration } from "@/bindings/AliasRegistration";
import { Notice } from "@/components/Notice";
import { Page, Section } from "@/components/Page";
import { useFormTask } from "@/components/useFormTask";
import { isoDay } from "@/format/dates";
import { formatTyped, typedAmount } from "@/format/money";
import { t } from "@/i18n";

import { AmountFields, CodeFields, PayerFields } from "./fields";
import { MandateFields } from "./MandateFields";
import { useBlikAccounts } from "./useBlikAccounts";
import { blankDevice, blankMandate, mandateInput, type MandateValues } from "./values";
import { Waiting } from "./Waiting";

type Values = Omit<AliasRegistration, "model"> & MandateValues & { paying: boolean };

/** The address may name the `account`, the payer's `name` and `email`, and a `subscription`. */
export function RegisterPage(): ReactNode {
  const account = useBlikAccounts()?.[0];
  return (
    <Page title={t("blik.register.title")} parent={{ href: "/blik", label: t("blik.title") }}>
      {account !== undefined && <Registration account={account} />}
    </Page>
  );
}

function pays({ paying, model }: Values): boolean {
  return paying || model === "UID";
}

function Registration({ account }: { account: string }): ReactNode {
  const [query] = useSearchParams();
  const { now } = useStatus();
  const [invited, setInvited] = useState<string>();
  const given = (name: string): string => query.get(name) ?? "";
  const form = useForm<Values>({
    initialValues: {
      ...{ ...blankMandate, ...blankDevice(), frequency: "1", starts_on: isoDay(now) },
      ...{ name: given("name"), email: given("email"), subscription: given("subscription") },
      ...{ label: "", code: "", paying: false, amount: "", separate_fee: false, tax_id: "" },
      account: given("account") || account,
    },
    // The engine reads an empty amount as no payment, which is not what was chosen.
    validate: {
      amount: (amount, { paying }) =>
        paying && !amount.trim() ? t("blik.register.amountNeeded") : null,
    },
  });
  form.watch("model", () => form.clearErrors());
  const task = useFormTask(form);
  if (invited) {
    const again = (paid: boolean): void => {
      form.setValues({ code: "", ...(paid && { paying: false, amount: "" }) });
      setInvited(undefined);
    };
    return <Waiting instrument={invited} again={again} />;
  }
  const submit = (values: Values): void => {
    const amount = pays(values) ? typedAmount(values.amount) : "";
    const input = { ...values, ...mandateInput(values), amount };
    task.run(() => call("register_blik_alias", input), setInvited);
  };
  const { name, amount, subscription } = form.values;
  return (
    <form noValidate onSubmit={form.onSubmit(submit)}>
      <Stack gap={24} maw={640}>
        {subscription && (
          <Notice tone="info">
            {t("blik.register.forSubscription", { reference: given("reference") })}
          </Notice>
        )}
        <Sections form={form} />
        {task.failure}
        <Group>
          <Button type="submit" loading={task.busy}>
            {pays(form.values) && amount.trim() && name.trim()
              ? t("blik.register.sendAndCharge", { name, amount: formatTyped(amount, "PLN") })
              : t("blik.register.send")}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

function Sections({ form }: { form: UseFormReturnType<Values> }): ReactNode {
  const recurring = form.values.model !== "UID";
  const checkbox = (path: "paying" | "separate_fee", label: string): ReactNode =>
    recurring && <Checkbox label={label} {...form.getInputProps(path, { type: "checkbox" })} />;
  return (
    <>
      <Section title={t("blik.register.payer")}>
        <PayerFields form={form} />
      </Section>
      <Section title={t("blik.register.terms")}>
        <TextInput
          label={t("blik.fields.label")}
          placeholder={t("blik.fields.labelHint")}
          {...form.getInputProps("label")}
        />
        <MandateFields form={form} kind={form.values.model} />
      </Section>
      <Section title={t("blik.register.payment")}>
        {checkbox("paying", t("blik.register.withPayment"))}
        {pays(form.values) && (
          <>
            <AmountFields form={form} />
            {checkbox("separate_fee", t("blik.register.separateFee"))}
          </>
        )}
      </Section>
      <Section title={t("blik.register.confirmation")}>
        <CodeFields form={form} />
      </Section>
    </>
  );
}
