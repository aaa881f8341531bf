import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { useStatus } from "@/backend/status";
import { usePages } from "@/backend/usePages";
import type { RefundView } from "@/bindings/RefundView";
import { RowLink, TwoLines } from "@/components/Cells";
import { PagedTable } from "@/components/PagedTable";
import type { Column } from "@/components/VirtualTable";
import { formatNearDay, formatNearTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { RefundAction } from "./RefundAction";
import { RefundPill } from "./RefundLines";
import { explainRefund, refundAmount } from "./state";

/** Needs attention's unknown refunds, late failures and chargebacks. */
export function RefundQueue(): ReactNode {
  const { now } = useStatus();
  const pages = usePages("list_refunds", { needs_attention: true });
  return (
    <PagedTable
      pages={pages}
      label={t("refunds.tab")}
      columns={columns(now)}
      rowKey={({ payment, number }) => `${payment}/${number}`}
      rowHeight={54}
      empty={null}
    />
  );
}

function payerCell(refund: RefundView, now: string): ReactNode {
  const { subscription, name, iteration: number, started_at, timezone: zone } = refund;
  const day = formatNearDay(started_at, { now, zone });
  return (
    <TwoLines
      top={subscription ? <RowLink href={`/subscriptions/${subscription}`}>{name}</RowLink> : name}
      bottom={number === null ? day : t("refunds.ofCharge", { number, day })}
    />
  );
}

function outlook({ check_at, note, timezone: zone }: RefundView, now: string): ReactNode {
  if (check_at) return t("refunds.asking", { time: formatNearTime(check_at, { now, zone }) });
  return note && say(note);
}

function columns(now: string): Column<RefundView>[] {
  return [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 2fr)",
      cell: (refund) => payerCell(refund, now),
    },
    {
      title: t("attention.columns.amount"),
      width: "96px",
      right: true,
      cell: (refund) => <span className="figure">{refundAmount(refund)}</span>,
    },
    {
      title: t("attention.columns.state"),
      width: "138px",
      cell: (refund) => <RefundPill refund={refund} />,
    },
    {
      title: t("attention.columns.why"),
      width: "minmax(0, 3.4fr)",
      cell: (refund) => <TwoLines wrap top={explainRefund(refund)} bottom={outlook(refund, now)} />,
    },
    {
      title: t("attention.columns.actions"),
      untitled: true,
      width: "116px",
      cell: (refund) => (
        <Group justify="flex-end">
          <RefundAction refund={refund} />
        </Group>
      ),
    },
  ];
}
