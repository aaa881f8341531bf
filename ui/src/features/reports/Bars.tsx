import "@mantine/charts/styles.layer.css";

import { BarChart } from "@mantine/charts";
import { Paper, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { useLocation } from "wouter";

import type { ChartStep } from "@/bindings/ChartStep";
import type { Total } from "@/bindings/Total";
import { dateFormat, numberFormat } from "@/format/intl";

import { money, nameDays, rowsHref } from "./words";

interface Props {
  label: string;
  /** One bar each, in order of time. */
  totals: Total[];
  step: ChartStep;
  height: number;
}

const ticks: Record<ChartStep, Intl.DateTimeFormatOptions> = {
  day: { day: "numeric", month: "short" },
  week: { day: "numeric", month: "short" },
  month: { month: "short" },
  year: { year: "numeric" },
};

export function Bars({ label, totals, step, height }: Props): ReactNode {
  const [, navigate] = useLocation();
  const tick = dateFormat({ ...ticks[step], timeZone: "UTC" });
  const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 3 });
  return (
    <BarChart
      h={height}
      data={totals.map((total) => ({ day: total.rows.from, minor: total.amount_minor }))}
      dataKey="day"
      series={[{ name: "minor", color: "accent.5" }]}
      tickLine="none"
      strokeDasharray="0"
      gridColor="var(--line)"
      maxBarWidth={36}
      xAxisProps={{
        tickFormatter: (day: string) => tick.format(new Date(day)),
        minTickGap: 14,
        interval: "equidistantPreserveStart",
      }}
      yAxisProps={{
        tickFormatter: (minor: number) => compact.format(minor / 100),
        width: 64,
        interval: 0,
      }}
      // The margin is room for the top figure of the scale.
      barChartProps={{ title: label, margin: { top: 8 } }}
      barProps={{
        radius: [3, 3, 0, 0],
        cursor: "pointer",
        onClick: (_bar, index) => {
          const total = totals[index];
          if (total) navigate(rowsHref(total));
        },
      }}
      tooltipProps={{
        content: ({ label: day }) => {
          const total = totals.find((it) => it.rows.from === day);
          return (
            total && (
              <Paper withBorder shadow="sm" px="sm" py={6}>
                <Text size="xs" c="dimmed">
                  {nameDays(total.rows)}
                </Text>
                <Text size="sm" fw={600} className="figure">
                  {money(total)}
                </Text>
              </Paper>
            )
          );
        },
      }}
    />
  );
}
