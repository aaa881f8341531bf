import { Anchor, Table, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import type { AccountTotals } from "@/bindings/AccountTotals";
import type { ChartStep } from "@/bindings/ChartStep";
import type { CurrencyReport } from "@/bindings/CurrencyReport";
import { Section } from "@/components/Page";
import { formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { Chart } from "./Chart";
import { Columns, Line, Shares, Tiles } from "./Figures";
import { money, percent, rowsHref } from "./words";

interface Props {
  report: CurrencyReport;
}

export function ReportBody({ report, step }: Props & { step: ChartStep }): ReactNode {
  const { collected, refunded, outstanding, revenue_at_end: revenue, currency } = report;
  const net = formatMoney({ minor: report.net_minor, currency });
  return (
    <>
      <Tiles
        figures={[
          { total: collected },
          { total: refunded },
          { total: outstanding },
          { total: revenue, note: t("reports.subscriptions", { count: revenue.count }) },
        ]}
      />
      <Section title={t("reports.overTime")} hint={t("reports.net", { amount: net })}>
        <Chart
          label={t("reports.overTime")}
          totals={report.series.map((it) => it.collected)}
          step={step}
          height={190}
        />
      </Section>
      <Columns>
        <Recovery report={report} />
        <Section title={t("reports.reasons")} hint={t("reports.reasonsHint")}>
          <Shares parts={report.failures_by_reason} />
          {report.failures_by_reason.length === 0 && (
            <Text size="sm">{t("reports.noFailures")}</Text>
          )}
        </Section>
        <Revenue report={report} />
        <Section
          title={t("reports.ages")}
          hint={t("reports.agesHint", { day: formatDay(outstanding.rows.to) })}
        >
          <Shares parts={report.outstanding_by_age} />
        </Section>
        <Section title={t("reports.forecast")} hint={t("reports.forecastHint")}>
          <Line
            total={report.forecast}
            note={t("reports.rows", { count: report.forecast.count })}
            strong
          />
          <Chart
            label={t("reports.forecast")}
            totals={report.forecast_by_week}
            step="week"
            height={140}
          />
        </Section>
        <Section title={t("reports.otherwise")}>
          <div>
            <Line total={report.written_off} />
            <Line total={report.forgiven} />
            <Line total={report.paid_elsewhere} />
          </div>
        </Section>
      </Columns>
      {report.accounts.length > 1 && <Accounts accounts={report.accounts} />}
    </>
  );
}

function Recovery({ report }: Props): ReactNode {
  const note = (name: "failureRate" | "recoveryRate", rate: number | null): string | undefined =>
    rate === null ? undefined : t(`reports.${name}`, { rate: percent(rate) });
  return (
    <Section title={t("reports.failing")} hint={t("reports.failingHint")}>
      <div>
        <Line total={report.first_attempted} />
        <Line total={report.first_failed} note={note("failureRate", report.failure_rate)} />
        <Line total={report.later_paid} note={note("recoveryRate", report.recovery_rate)} />
        {report.recovery_by_attempt.map((total) => (
          <Line key={total.rows.part} total={total} indented />
        ))}
      </div>
    </Section>
  );
}

function Revenue({ report }: Props): ReactNode {
  const churn: Record<string, number | null> = {
    canceled: report.voluntary_churn_rate,
    failed: report.failed_payment_churn_rate,
  };
  const shown = report.revenue_movements.filter(
    (it) => it.count > 0 || (it.rows.part ?? "") in churn,
  );
  return (
    <Section title={t("reports.figure.revenue")} hint={t("reports.revenueHint")}>
      <div>
        <Line total={report.revenue_at_start} label={t("reports.atStart")} strong />
        {shown.map((total) => {
          const rate = churn[total.rows.part ?? ""] ?? null;
          const note = rate === null ? undefined : t("reports.churn", { rate: percent(rate) });
          return <Line key={total.rows.part} total={total} note={note} indented />;
        })}
        <Line total={report.revenue_at_end} label={t("reports.atEnd")} strong />
      </div>
    </Section>
  );
}

function Accounts({ accounts }: { accounts: AccountTotals[] }): ReactNode {
  const figures = ["collected", "refunded", "outstanding", "revenue"] as const;
  return (
    <Section title={t("reports.accounts")}>
      <Table>
        <Table.Thead>
          <Table.Tr>
            <Table.Th>{t("reports.account")}</Table.Th>
            {figures.map((figure) => (
              <Table.Th key={figure} ta="right">
                {t(`reports.figure.${figure}`)}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {accounts.map((account) => (
            <Table.Tr key={account.account}>
              <Table.Td>{account.account}</Table.Td>
              {figures.map((figure) => (
                <Table.Td key={figure} ta="right" className="figure">
                  <Anchor component={Link} href={rowsHref(account[figure])} inherit c="inherit">
                    {money(account[figure])}
                  </Anchor>
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Section>
  );
}
