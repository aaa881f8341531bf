import { Button } from "@mantine/core";
import { Rows3 } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { Figure } from "@/bindings/Figure";
import type { ReportRow } from "@/bindings/ReportRow";
import type { Selection } from "@/bindings/Selection";
import { RowLink, TwoLines } from "@/components/Cells";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import type { Column } from "@/components/VirtualTable";
import { ExportButton } from "@/features/export/ExportButton";
import { formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { nameDays, namePart } from "./words";

/** The rows behind one figure. Only `rowsHref` links here. */
export function RowsPage(): ReactNode {
  const [address] = useAddress<"rows">();
  const rows = JSON.parse(address("rows") ?? "{}") as Selection;
  const pages = usePages("report_rows", { rows });
  const count = pages.data && t("reports.rows", { count: pages.data.total });
  const subtitle = [namePart(rows.figure, rows.part), nameDays(rows), rows.account, count];
  const actions = (
    <>
      <Button variant="default" onClick={() => history.back()}>
        {t("reports.back")}
      </Button>
      <ExportButton what={{ kind: "figure", rows }} />
    </>
  );
  return (
    <Page
      title={t(`reports.figure.${rows.figure}`)}
      subtitle={subtitle.filter(Boolean).join(" · ")}
      actions={actions}
      fill
    >
      <PagedTable
        pages={pages}
        label={t(`reports.figure.${rows.figure}`)}
        columns={columns(rows.figure)}
        rowKey={(_row, index) => index}
        empty={<Empty icon={Rows3} title={t("reports.noRows")} />}
      />
    </Page>
  );
}

function columns(figure: Figure): Column<ReportRow>[] {
  return [
    {
      title: t("reports.columns.day"),
      width: "110px",
      cell: ({ day }) => <span className="figure">{formatDay(day)}</span>,
    },
    {
      title: t("reports.columns.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ subscription, name, reference, description }) => (
        <TwoLines
          top={
            subscription ? <RowLink href={`/subscriptions/${subscription}`}>{name}</RowLink> : name
          }
          bottom={[reference, description].filter(Boolean).join(" · ")}
        />
      ),
    },
    {
      title: t("reports.columns.detail"),
      width: "minmax(0, 1fr)",
      cell: ({ iteration, part, account }) => (
        <TwoLines
          top={[iteration && t("reports.iteration", { number: iteration }), namePart(figure, part)]
            .filter(Boolean)
            .join(" · ")}
          bottom={account}
        />
      ),
    },
    {
      title: t("reports.columns.amount"),
      width: "130px",
      right: true,
      cell: ({ amount_minor: minor, currency }) => (
        <span className="figure">{formatMoney({ minor, currency })}</span>
      ),
    },
  ];
}
