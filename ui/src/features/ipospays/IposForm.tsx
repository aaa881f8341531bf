import { Anchor, Button, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import type { NewIposSubscription } from "@/bindings/NewIposSubscription";
import { useDialog } from "@/components/Dialog";
import { bind, type Fields } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { useFormTask } from "@/components/useFormTask";
import { AccountDialog } from "@/features/accounts/AccountDialog";
import { EntryLayout, type FormProps } from "@/features/entry/EntryLayout";
import { PayerFields } from "@/features/entry/PayerFields";
import { dayAfter, isoDay } from "@/format/dates";
import { typedAmount } from "@/format/money";
import { t } from "@/i18n";

import { AdoptDialog } from "./AdoptDialog";
import { Dates } from "./Dates";
import { PaymentFields } from "./PaymentFields";
import { ScheduleFields } from "./ScheduleFields";

function blank(account: string, tomorrow: string): NewIposSubscription {
  return {
    account,
    reference: `US-${Date.now().toString(36).toUpperCase()}`,
    name: "",
    email: "",
    description: "",
    customer_id: "",
    method: "",
    sec_code: "",
    amount: "",
    reference_id: "",
    recurring_frequency: "MONTHLY",
    start_date: tomorrow,
    preferred_day: "",
    day_1: "",
    day_2: "",
    custom_interval_days: "",
    end_criteria: "NEVER",
    end_value: "",
  };
}

export function IposForm({ offer, chooser }: FormProps): ReactNode {
  const { now } = useStatus();
  const [, navigate] = useLocation();
  const show = useDialog();
  const form = useForm({ initialValues: blank(offer.name, dayAfter(isoDay(now, offer.timezone))) });
  const task = useFormTask(form);
  const field: Fields<keyof NewIposSubscription> = (name) => bind(form, name);
  const open = (id: string): void => navigate(`/subscriptions/${id}`, { replace: true });
  const create = (values: NewIposSubscription): void =>
    task.run(
      () => call("create_ipospays_subscription", { ...values, amount: typedAmount(values.amount) }),
      open,
    );
  const summary = (
    <>
      <Dates schedule={form.values} />
      <Text size="xs" c="dimmed">
        {t("ipospays.runs")}
      </Text>
      {task.failure}
      <Button type="submit" loading={task.busy}>
        {t("entry.create")}
      </Button>
    </>
  );
  const link = (
    <Anchor
      component="button"
      type="button"
      size="sm"
      onClick={() => show(<AdoptDialog account={offer.name} onDone={open} />)}
    >
      {t("ipospays.adopt.action")}
    </Anchor>
  );
  return (
    <EntryLayout
      title={t("entry.preview.title")}
      summary={summary}
      link={link}
      onSubmit={form.onSubmit(create)}
    >
      {chooser}
      <MissingTpn offer={offer} />
      <Section title={t("entry.sections.payer")}>
        <PayerFields field={field} />
      </Section>
      <Section title={t("entry.sections.payment")} hint={t("ipospays.customerHint")}>
        <PaymentFields account={offer.name} field={field} />
      </Section>
      <Section title={t("entry.sections.schedule")}>
        <ScheduleFields field={field} />
      </Section>
    </EntryLayout>
  );
}

function MissingTpn({ offer }: Pick<FormProps, "offer">): ReactNode {
  const show = useDialog();
  if (offer.options.provider !== "ipospays" || offer.options.tpn) return null;
  const action = (
    <Button variant="default" size="xs" onClick={() => show(<AccountDialog account={offer} />)}>
      {t("ipospays.setTpn")}
    </Button>
  );
  return (
    <Notice tone="warning" action={action}>
      {t("ipospays.noTpn")}
    </Notice>
  );
}
