import { Button, Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { BulkAction } from "@/bindings/BulkAction";
import type { BulkReport } from "@/bindings/BulkReport";
import type { BulkRow } from "@/bindings/BulkRow";
import { Dialog, useDialog } from "@/components/Dialog";
import { InfoDialog } from "@/components/InfoDialog";
import { Notice } from "@/components/Notice";
import { type Column, VirtualTable } from "@/components/VirtualTable";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

export const dangerous: BulkAction[] = ["skip", "cancel", "write_off"];

/** These act on a charge's whole subscription, so its amount says nothing about them. */
const whole: BulkAction[] = ["resume", "cancel"];

export interface Plan {
  action: BulkAction;
  preview: BulkReport;
  /** The preview of resuming the subscriptions of the refused rows. */
  resumable?: BulkReport;
}

type Props = Plan & { onDone?: () => void };

function summary(action: BulkAction, { count, totals }: BulkReport): string {
  return whole.includes(action)
    ? t("attention.bulk.subscriptions", { count })
    : t("attention.bulk.total", { count, total: totals.map(formatMoney).join(" + ") });
}

export function Preview(props: Props): ReactNode {
  const { action, preview, resumable } = props;
  if (preview.count > 0) return <Confirm {...props} />;
  return (
    <InfoDialog title={t("attention.bulk.impossible")} size={680}>
      <ResumeFirst preview={resumable} />
      <Rows action={action} rows={preview.rows} />
    </InfoDialog>
  );
}

function ResumeFirst({ preview }: { preview?: BulkReport }): ReactNode {
  const show = useDialog();
  if (!preview?.count) return null;
  const rows = preview.rows.filter((row) => !row.refusal);
  const resume = (
    <Button
      size="xs"
      variant="default"
      onClick={() => show(<Confirm action="resume" preview={{ ...preview, rows }} />)}
    >
      {t("attention.bulk.resume.action")}
    </Button>
  );
  return (
    <Notice tone="info" action={resume}>
      {t("attention.bulk.resumable", { count: preview.count })}
    </Notice>
  );
}

function Confirm({ action, preview, resumable, onDone }: Props): ReactNode {
  const show = useDialog();
  const form = useForm({ initialValues: { reason: "" } });
  // Only what the preview showed as going ahead, even if another row has become possible since.
  const going = preview.rows.filter((row) => !row.refusal);
  const charges = going.map((row) => row.charge);
  const left = preview.rows.filter((row) => row.refusal);
  return (
    <Dialog
      title={t(`attention.bulk.${action}.title`)}
      confirm={t(`attention.bulk.${action}.action`)}
      dismiss={t("attention.bulk.dismiss")}
      danger={dangerous.includes(action)}
      size={680}
      form={form}
      action={() =>
        action === "write_off"
          ? call("bulk_write_off", { charges, ...form.values, dry_run: false })
          : call("bulk", { action, charges, dry_run: false })
      }
      onDone={(report) => {
        onDone?.();
        show(<Results action={action} report={{ ...report, rows: [...report.rows, ...left] }} />);
      }}
    >
      <Text size="sm" fw={600}>
        {summary(action, preview)}
      </Text>
      <Text size="sm">{t(`attention.bulk.${action}.body`)}</Text>
      {action === "cancel" && <Forgives sums={preview.forgiven} />}
      {action === "write_off" && (
        <TextInput
          label={t("iterations.writeOff.reason")}
          description={t("iterations.writeOff.reasonHint")}
          data-autofocus
          {...form.getInputProps("reason")}
        />
      )}
      {left.length > 0 && (
        <Text size="sm" c="var(--warning)">
          {t("attention.bulk.left", { count: left.length })}
        </Text>
      )}
      <ResumeFirst preview={resumable} />
      <Rows action={action} rows={[...going, ...left]} />
    </Dialog>
  );
}

function Forgives({ sums }: { sums: BulkReport["forgiven"] }): ReactNode {
  if (sums.length === 0) return <Text size="sm">{t("attention.bulk.cancel.forgivesNothing")}</Text>;
  const total = sums.map(formatMoney).join(" + ");
  return <Notice tone="warning">{t("attention.bulk.cancel.forgives", { total })}</Notice>;
}

/** What went wrong comes first, so that it cannot hide under a long list of successes. */
function Results({ action, report }: { action: BulkAction; report: BulkReport }): ReactNode {
  const rows = report.rows.toSorted((a, b) => Number(!a.refusal) - Number(!b.refusal));
  return (
    <InfoDialog
      title={t("attention.bulk.results", { done: report.count, all: rows.length })}
      size={680}
    >
      <Rows action={action} rows={rows} done />
    </InfoDialog>
  );
}

function Rows(props: { action: BulkAction; rows: BulkRow[]; done?: boolean }): ReactNode {
  const { action, rows, done } = props;
  const ofCharges = !whole.includes(action);
  const columns: Column<BulkRow>[] = [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 2fr)",
      cell: ({ name, charge }) => (
        <>
          {name}{" "}
          <Text span inherit c="dimmed">
            {ofCharges && `#${charge.iteration}`}
          </Text>
        </>
      ),
    },
    {
      title: t(action === "cancel" ? "attention.columns.forgiven" : "attention.columns.amount"),
      untitled: action === "resume",
      width: action === "resume" ? "0" : "110px",
      right: true,
      cell: ({ amount, forgiven, refusal }) => {
        const sum = ofCharges ? amount : !refusal && forgiven;
        return <span className="figure">{sum && formatMoney(sum)}</span>;
      },
    },
    {
      title: t(done ? "attention.columns.result" : "attention.columns.whyNot"),
      untitled: !done && !rows.some((row) => row.refusal),
      width: "minmax(0, 2.6fr)",
      cell: ({ refusal }) => (
        <Text inherit c={refusal ? "var(--warning)" : "var(--good)"}>
          {refusal ? say(refusal) : done && t(`attention.bulk.${action}.done`)}
        </Text>
      ),
    },
  ];
  return (
    <Stack mah={300}>
      <VirtualTable
        label={t("attention.bulk.chosen", { count: rows.length })}
        columns={columns}
        rows={rows}
        rowKey={(_row, index) => index}
        rowHeight={34}
      />
    </Stack>
  );
}
