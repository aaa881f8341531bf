import { Anchor, Button, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import type { NewIposSubscription } from "@/bindings/NewIposSubscription";
import { useDialog } from "@/components/Dialog";
import { bind } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { useFormTask } from "@/components/useFormTask";
import { AccountDialog } from "@/features/accounts/AccountDialog";
import type { FormProps } from "@/features/hosted/providers";
import { dayAfter, isoDay } from "@/format/dates";
import { typedAmount } from "@/format/money";
import { t } from "@/i18n";

import { AdoptDialog } from "./AdoptDialog";
import { Dates } from "./Dates";
import { type Fields, PayerFields } from "./fields";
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
  return (
    <form noValidate onSubmit={form.onSubmit(create)}>
      <Group align="flex-start" gap={28} wrap="nowrap" maw={920}>
        <Stack gap={24} flex={1} miw={0}>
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
        </Stack>
        <Stack gap="sm" w={236} pos="sticky" top={20}>
          <Paper component="section" withBorder p="md" radius={10} bg="var(--surface)">
            <Stack gap="sm">
              <Title order={2}>{t("entry.preview.title")}</Title>
              <Dates schedule={form.values} />
              <Text size="xs" c="dimmed">
                {t("ipospays.runs")}
              </Text>
              {task.failure}
              <Button type="submit" loading={task.busy}>
                {t("entry.create")}
              </Button>
            </Stack>
          </Paper>
          <Anchor
            component="button"
            type="button"
            size="sm"
            onClick={() => show(<AdoptDialog account={offer.name} onDone={open} />)}
          >
            {t("ipospays.adopt.action")}
          </Anchor>
        </Stack>
      </Group>
    </form>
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
