import { Button, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useLocation, useSearchParams } from "wouter";

import { call, fieldErrors } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportSuccess } from "@/backend/toasts";
import type { Currency } from "@/bindings/Currency";
import { Dialog, useDialog } from "@/components/Dialog";
import { bind } from "@/components/fields";
import { Section } from "@/components/Page";
import { useFormTask } from "@/components/useFormTask";
import { dayAfter, isoDay } from "@/format/dates";
import { formatTyped } from "@/format/money";
import { t } from "@/i18n";

import { DatePreview } from "./DatePreview";
import { EntryLayout, type FormProps } from "./EntryLayout";
import { PayerFields } from "./PayerFields";
import { PaymentSection, RetriesSection, ScheduleSection } from "./sections";
import { TpayExtras, TpayIntro } from "./TpayEntry";
import { tpayInput } from "./tpayValues";
import { blankEntry, type EntryValues, scheduleInput, subscriptionInput } from "./values";

/** The engine reads an empty count or end date as “never”, which is not what was chosen. */
const validate = {
  count: (count: string, { ending }: EntryValues) =>
    ending === "after" && !count.trim() ? t("entry.required") : null,
  end_date: (day: string, { ending }: EntryValues) =>
    ending === "on_date" && !day.trim() ? t("entry.required") : null,
};

interface EntryProps extends FormProps {
  /** Tpay's engine is to run it. It shares this form, so that changing the runner loses nothing. */
  hosted: boolean;
  runLocally: () => void;
}

/** The form for a subscription that Duebook or Tpay's engine runs. */
export function EntryForm({ offer, chooser, hosted, runLocally }: EntryProps): ReactNode {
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

  const summary = (
    <>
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
    </>
  );
  return (
    <EntryLayout
      title={t("entry.preview.title")}
      summary={summary}
      onSubmit={form.onSubmit(submit, (errors) =>
        form.getInputNode(Object.keys(errors)[0] ?? "")?.focus(),
      )}
    >
      <Stack gap={6}>
        {chooser}
        {hosted && <TpayIntro account={offer} />}
      </Stack>
      <Section title={t("entry.sections.payer")}>
        <PayerFields field={(name) => bind(form, name)} autoFocus />
      </Section>
      <PaymentSection form={form} offer={offer} />
      {hosted && <TpayExtras form={form} />}
      <ScheduleSection form={form} hosted={hosted} />
      <RetriesSection form={form} hosted={hosted} />
    </EntryLayout>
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
