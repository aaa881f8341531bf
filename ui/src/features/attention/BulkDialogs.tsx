import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { BulkAction } from "@/bindings/BulkAction";
import type { BulkReport } from "@/bindings/BulkReport";
import type { BulkRow } from "@/bindings/BulkRow";
import { Dialog, useDialog } from "@/components/Dialog";
import { InfoDialog } from "@/components/InfoDialog";
import { type Column, VirtualTable } from "@/components/VirtualTable";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

export const dangerous: BulkAction[] = ["skip", "cancel", "write_off"];

function total({ totals }: BulkReport): string {
  return totals.map(formatMoney).join(" + ");
}

export function Confirm(props: {
  action: BulkAction;
  preview: BulkReport;
  onDone: () => void;
}): ReactNode {
  const { action, preview, onDone } = props;
  const show = useDialog();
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
      action={() => call("bulk", { action, charges, dry_run: false })}
      onDone={(report) => {
        onDone();
        show(<Results action={action} report={{ ...report, rows: [...report.rows, ...left] }} />);
      }}
    >
      <Text size="sm" fw={600}>
        {t("attention.bulk.total", { count: preview.count, total: total(preview) })}
      </Text>
      <Text size="sm">{t(`attention.bulk.${action}.body`)}</Text>
      {left.length > 0 && (
        <Text size="sm" c="var(--warning)">
          {t("attention.bulk.left", { count: left.length })}
        </Text>
      )}
      <Rows rows={[...going, ...left]} done="" />
    </Dialog>
  );
}

/** What went wrong comes first, so that it cannot hide under a long list of successes. */
export function Results({ action, report }: { action: BulkAction; report: BulkReport }): ReactNode {
  const rows = report.rows.toSorted((a, b) => Number(!a.refusal) - Number(!b.refusal));
  return (
    <InfoDialog
      title={t("attention.bulk.results", { done: report.count, all: rows.length })}
      size={680}
    >
      <Rows rows={rows} done={t(`attention.bulk.${action}.done`)} />
    </InfoDialog>
  );
}

function Rows({ rows, done }: { rows: BulkRow[]; done: string }): ReactNode {
  const columns: Column<BulkRow>[] = [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 2fr)",
      cell: ({ name, charge }) => (
        <>
          {name}{" "}
          <Text span inherit c="dimmed">
            #{charge.iteration}
          </Text>
        </>
      ),
    },
    {
      title: t("attention.columns.amount"),
      width: "110px",
      right: true,
      cell: ({ amount }) => <span className="figure">{amount && formatMoney(amount)}</span>,
    },
    {
      title: t("attention.columns.result"),
      untitled: !done && !rows.some((row) => row.refusal),
      width: "minmax(0, 2.6fr)",
      cell: ({ refusal }) => (
        <Text inherit c={refusal ? "var(--warning)" : "var(--good)"}>
          {refusal ? say(refusal) : done}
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
