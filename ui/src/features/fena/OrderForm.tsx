import { Anchor, Button, Group, Paper, Stack, Text, TextInput, Title } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";

import { call, describe, fieldErrors } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { FenaPreview } from "@/bindings/FenaPreview";
import type { NewFenaOrder } from "@/bindings/NewFenaOrder";
import { bind } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { useFormTask } from "@/components/useFormTask";
import type { FormProps } from "@/features/hosted/providers";
import { formatDay, formatDayAndMonth } from "@/format/dates";
import { say, t } from "@/i18n";

import { TermsFields, termsInput } from "./TermsFields";

type Values = Omit<NewFenaOrder, "account" | "draft">;

export function OrderForm({ offer, chooser }: FormProps): ReactNode {
  const earliest = useRead("earliest_fena_date", { account: offer.name });
  return (
    <Loaded query={earliest}>
      {(earliest) => <Form account={offer.name} chooser={chooser} earliest={earliest} />}
    </Loaded>
  );
}

function Form(props: { account: string; chooser: ReactNode; earliest: string }): ReactNode {
  const { account, chooser, earliest } = props;
  const [, navigate] = useLocation();
  const form = useForm<Values>({ initialValues: blank(earliest) });
  const task = useFormTask(form);
  const { every, first_charge, count } = form.values;
  const create = (draft: boolean): void =>
    task.run(
      () => call("create_fena_order", { ...termsInput(form.values), account, draft }),
      (id) => navigate(`/subscriptions/${id}`, { replace: true }),
    );
  return (
    <form noValidate onSubmit={form.onSubmit(() => create(false))}>
      <Group align="flex-start" gap={28} wrap="nowrap" maw={920}>
        <Stack gap={24} flex={1} miw={0}>
          {chooser}
          <PayerFields form={form} />
          <Section title={t("fena.form.order")}>
            <TermsFields field={(name) => bind(form, name)} earliest={earliest} />
          </Section>
        </Stack>
        <Stack gap="sm" w={236} pos="sticky" top={20}>
          <Paper component="section" withBorder p="md" radius={10} bg="var(--surface)">
            <Stack gap="sm">
              <Title order={2}>{t("fena.form.dates")}</Title>
              <Dates schedule={{ account, every, first_charge, count }} />
              <Text size="xs" c="dimmed">
                {t("fena.form.final")}
              </Text>
              {task.failure}
              <Button type="submit" loading={task.busy}>
                {t("fena.form.create")}
              </Button>
              <Button variant="default" disabled={task.busy} onClick={() => create(true)}>
                {t("fena.form.draft")}
              </Button>
            </Stack>
          </Paper>
          <Anchor
            component={Link}
            href={`/subscriptions/fena?${new URLSearchParams({ account })}`}
            size="sm"
            ta="center"
          >
            {t("fena.form.elsewhere")}
          </Anchor>
        </Stack>
      </Group>
    </form>
  );
}

function blank(earliest: string): Values {
  return {
    reference: `so-${Date.now().toString(36)}`,
    name: "",
    email: "",
    description: "",
    amount: "",
    every: "1 month",
    first_charge: earliest,
    count: "",
    initial_amount: "",
  };
}

function PayerFields({ form }: { form: UseFormReturnType<Values> }): ReactNode {
  return (
    <Section title={t("entry.sections.payer")}>
      <Pair>
        <TextInput label={t("entry.name")} {...form.getInputProps("name")} />
        <TextInput label={t("entry.email")} inputMode="email" {...form.getInputProps("email")} />
      </Pair>
      <Pair>
        <TextInput
          label={t("entry.description")}
          placeholder={t("common.optional")}
          {...form.getInputProps("description")}
        />
        <TextInput
          label={t("fena.form.reference")}
          description={t("fena.form.referenceHint")}
          spellCheck={false}
          {...form.getInputProps("reference")}
        />
      </Pair>
    </Section>
  );
}

/** The first dates as they are typed, with the day on which a weekend's or holiday's arrives. */
function Dates({ schedule }: { schedule: FenaPreview }): ReactNode {
  const { data: dates, error } = useRead("preview_fena_order", schedule, { keep: true });
  const [mistake] = fieldErrors(error);
  if (error) {
    return (
      <Text size="sm" c="dimmed" style={{ overflowWrap: "anywhere" }}>
        {mistake ? say(mistake.message) : describe(error)}
      </Text>
    );
  }
  return (
    <Stack component="ol" gap={6} m={0} p={0} aria-label={t("fena.form.dates")}>
      {dates?.map(({ due, arrives }, index) => (
        <Group component="li" key={due} gap={8} wrap="nowrap" align="baseline" className="figure">
          <Text inherit c="dimmed">
            #{index + 1}
          </Text>
          <Text inherit flex={1}>
            {formatDay(due)}
          </Text>
          {arrives !== due && (
            <Text size="xs" c="dimmed">
              {t("fena.form.arrives", { date: formatDayAndMonth(arrives, "UTC") })}
            </Text>
          )}
        </Group>
      ))}
    </Stack>
  );
}
