import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { SubscriptionFilter } from "@/bindings/SubscriptionFilter";
import type { SubscriptionRow } from "@/bindings/SubscriptionRow";
import type { SubscriptionSort } from "@/bindings/SubscriptionSort";
import { PaidUntil } from "@/components/Balance";
import { RowLink, TwoLines } from "@/components/Cells";
import { Standing } from "@/components/Standing";
import { Mark } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { iterationLooks, markState } from "@/features/iterations/state";
import { formatNearDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { formatCadence } from "@/format/schedule";
import { t } from "@/i18n";

export function subscriptionColumns(
  filter: SubscriptionFilter,
  update: (change: SubscriptionFilter) => void,
  now: string,
): Column<SubscriptionRow>[] {
  const sortBy = (sort: SubscriptionSort): Column<SubscriptionRow>["sort"] => ({
    direction: filter.sort === sort ? (filter.descending ? "descending" : "ascending") : undefined,
    toggle: () => update({ sort, descending: filter.sort === sort && !filter.descending }),
  });
  return [
    {
      title: t("subscriptions.columns.payer"),
      width: "minmax(0, 1fr)",
      sort: sortBy("name"),
      cell: ({ id, name, description, reference }) => (
        <TwoLines
          top={<RowLink href={`/subscriptions/${id}`}>{name}</RowLink>}
          bottom={description || reference}
        />
      ),
    },
    {
      title: t("subscriptions.columns.amount"),
      width: "minmax(144px, 0.5fr)",
      right: true,
      sort: sortBy("amount"),
      cell: ({ amount_minor: minor, currency, cadence }) => (
        <TwoLines
          top={<span className="figure">{formatMoney({ minor, currency })}</span>}
          bottom={cadence && formatCadence(cadence)}
        />
      ),
    },
    {
      title: t("subscriptions.status"),
      width: "minmax(140px, 0.4fr)",
      cell: (row) => <Standing subscription={row} />,
    },
    {
      title: t("subscriptions.columns.next"),
      width: "minmax(110px, 0.3fr)",
      sort: sortBy("next_charge"),
      cell: (row) => <NextCharge row={row} now={now} />,
    },
    {
      title: t("subscriptions.columns.recent"),
      width: "152px",
      cell: (row) => (
        <>
          <Marks row={row} />
          <PaidUntil day={row.paid_until} />
        </>
      ),
    },
  ];
}

function NextCharge({ row, now }: { row: SubscriptionRow; now: string }): ReactNode {
  if (row.problem) {
    return (
      <Text inherit c="var(--bad)" fw={550}>
        {t("subscriptions.problem")}
      </Text>
    );
  }
  const day = row.next_charge_at && formatNearDay(row.next_charge_at, { now, zone: row.timezone });
  return (
    <>
      <Text inherit className="sentence" c={day ? undefined : "dimmed"}>
        {row.charge_late ? t("common.dueNow") : (day ?? "—")}
      </Text>
      {row.flagged && (
        <Text size="xs" c="var(--bad)">
          {t("subscriptions.problem")}
        </Text>
      )}
    </>
  );
}

function Marks({ row }: { row: SubscriptionRow }): ReactNode {
  return (
    <Group gap={3} wrap="nowrap">
      {row.marks.map((mark) => {
        const state = markState(mark);
        const word = t(`iterations.state.${state}`);
        return (
          <Mark
            key={mark.number}
            look={iterationLooks[state]}
            label={t("subscriptions.mark", { number: mark.number, state: word })}
          />
        );
      })}
    </Group>
  );
}
