import { Button, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useLocation, useSearchParams } from "wouter";

import { call, fieldErrors } from "@/backend/call";
import { reportSuccess, useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { Currency } from "@/bindings/Currency";
import { Dialog, useDialog } from "@/components/Dialog";
import { Page } from "@/components/Page";
import { Loaded } from "@/components/States";
import { useFormTask } from "@/components/useFormTask";
import { NoAccounts } from "@/features/accounts/NoAccounts";
import { type Choice, Chooser } from "@/features/hosted/Chooser";
import { type FormProps, providerScreens } from "@/features/hosted/providers";
import { TpayExtras, TpayIntro } from "@/features/hosted/TpayEntry";
import { tpayInput } from "@/features/hosted/tpayValues";
import { listHref } from "@/features/subscriptions/useFilter";
import { dayAfter, isoDay } from "@/format/dates";
import { formatTyped } from "@/format/money";
import { t } from "@/i18n";

import { DatePreview } from "./DatePreview";
import {
  type Offer,
  PayerSection,
  PaymentSection,
  RetriesSection,
  ScheduleSection,
} from "./sections";
import { blankEntry, type EntryValues, scheduleInput, subscriptionInput } from "./values";

export function NewSubscriptionPage(): ReactNode {
  const accounts = useRead("list_accounts", null);
  const providers = useRead("list_providers", null);
  return (
    <Page title={t("entry.title")} parent={{ href: listHref(), label: t("subscriptions.title") }}>
      <Loaded query={providers}>
        {(providers) => (
          <Loaded query={accounts}>
            {(accounts) => {
              const offers = accounts.flatMap((account) =>
                providers
                  .filter((it) => it.provider === account.provider)
                  .map((it) => ({ ...it, ...account })),
              );
              return offers[0] ? <Entry offers={offers} first={offers[0]} /> : <NoAccounts />;
            }}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

/** The engine reads an empty count or end date as “never”, which is not what was chosen. */
const validate = {
  count: (count: string, { ending }: EntryValues) =>
    ending === "after" && !count.trim() ? t("entry.required") : null,
  end_date: (day: string, { ending }: EntryValues) =>
    ending === "on_date" && !day.trim() ? t("entry.required") : null,
};

/** The form for the chosen account and runner. */
function Entry({ offers, first }: { offers: Offer[]; first: Offer }): ReactNode {
  const [query] = useSearchParams();
  const linked = offers.find(({ name }) => name === query.get("account")) ?? first;
  const [choice, choose] = useState<Choice>({
    account: linked.name,
    runner: linked.runners[0] ?? "local",
  });
  const offer = offers.find(({ name }) => name === choice.account) ?? first;
  const chooser = (
    <Chooser offers={offers} offer={offer} runner={choice.runner} onChange={choose} />
  );
  const hosted = choice.runner === "provider";
  const Form = hosted ? providerScreens[offer.provider]?.Form : undefined;
  // A token belongs to the account that it was made for, so another account starts afresh.
  if (Form) return <Form key={offer.name} offer={offer} chooser={chooser} />;
  const runLocally = (): void => choose({ ...choice, runner: "local" });
  return <EntryForm key={offer.name} {...{ offer, chooser, hosted, runLocally }} />;
}

interface EntryProps extends FormProps {
  /** Tpay's engine is to run it. It shares this form, so that changing the runner loses nothing. */
  hosted: boolean;
  runLocally: () => void;
}

function EntryForm({ offer, chooser, hosted, runLocally }: EntryProps): ReactNode {
  const { now } = useStatus();
  const [, navigate] = useLocation();
  const show = useDialog();
  const initialValues = blankEntry(
    offer.name,
    offer.currencies[0] ?? "",
    dayAfter(isoDay(now, offer.timezone)),
  );
  // A link from an instrument's page fills these in.
  const [query] = useSearchParams();
  const linked = query.get("account") === offer.name;
  for (const field of linked ? (["name", "email", "instrument_id"] as const) : []) {
    initialValues[field] = query.get(field) ?? initialValues[field];
  }
  const form = useForm<EntryValues>({ initialValues, validate });
  const task = useFormTask(form);
  const noEngine = fieldErrors(task.error).some(({ field }) => field === "runner");

  const create = (values: EntryValues): void =>
    task.run(
      () =>
        hosted
          ? call("create_tpay_subscription", tpayInput(subscriptionInput(values), values))
          : call("create_subscription", subscriptionInput(values)),
      (id) => {
        reportSuccess(t("entry.created"));
        navigate(`/subscriptions/${id}`, { replace: true });
      },
    );
  async function submit(values: EntryValues): Promise<void> {
    if (!hosted && (await chargesAtOnce(values)))
      show(<AtOnceDialog values={values} onConfirm={() => create(values)} />);
    else create(values);
  }

  return (
    <form
      noValidate
      onSubmit={form.onSubmit(submit, (errors) =>
        form.getInputNode(Object.keys(errors)[0] ?? "")?.focus(),
      )}
    >
      <Group align="flex-start" gap={28} wrap="nowrap" maw={920}>
        <Stack gap={24} flex={1} miw={0}>
          <Stack gap={6}>
            {chooser}
            {hosted && <TpayIntro account={offer} />}
          </Stack>
          <PayerSection form={form} />
          <PaymentSection form={form} offer={offer} />
          {hosted && <TpayExtras form={form} />}
          <ScheduleSection form={form} hosted={hosted} />
          <RetriesSection form={form} hosted={hosted} />
        </Stack>
        <Paper
          component="section"
          withBorder
          p="md"
          w={236}
          radius={10}
          bg="var(--surface)"
          pos="sticky"
          top={20}
        >
          <Stack gap="sm">
            <Title order={2}>{t("entry.preview.title")}</Title>
            <DatePreview schedule={scheduleInput(form.values)} zone={offer.timezone} />
            {!hosted && !form.values.instrument.trim() && !form.values.instrument_id && (
              <Text size="xs" c="dimmed">
                {t("entry.preview.noInstrument")}
              </Text>
            )}
            {task.failure}
            {noEngine && (
              <Button
                variant="default"
                onClick={() => {
                  runLocally();
                  task.clearError();
                }}
              >
                {t("hosted.runner.useLocal")}
              </Button>
            )}
            <Button type="submit" loading={task.busy}>
              {t("entry.create")}
            </Button>
          </Stack>
        </Paper>
      </Group>
    </form>
  );
}

/** Whether creating it would move money straight away. What the engine will refuse moves none. */
async function chargesAtOnce(values: EntryValues): Promise<boolean> {
  const { name, amount, instrument, instrument_id: saved } = values;
  if (![name, amount, saved || instrument].every((text) => text.trim())) return false;
  if (saved) {
    const shown = await call("show_instrument", { instrument: saved }).catch(() => undefined);
    if (shown?.payment?.claimable) return false;
  }
  const [first] = await call("preview_schedule", scheduleInput(values)).catch(() => []);
  const { now } = await call("status", null);
  return first !== undefined && Date.parse(first) <= Date.parse(now);
}

function AtOnceDialog({
  values,
  onConfirm,
}: {
  values: EntryValues;
  onConfirm: () => void;
}): ReactNode {
  const amount = formatTyped(values.amount, values.currency as Currency) || values.amount;
  // The form does the work, so that refusals appear at its fields.
  return (
    <Dialog
      title={t("entry.atOnce.title", { name: values.name, amount })}
      confirm={t("entry.atOnce.confirm")}
      action={() => Promise.resolve()}
      onDone={onConfirm}
    >
      {t("entry.atOnce.body")}
    </Dialog>
  );
}
