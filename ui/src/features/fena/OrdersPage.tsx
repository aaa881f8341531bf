import { Button, Group, Table, Text } from "@mantine/core";
import { Landmark } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useSearchParams } from "wouter";

import { call } from "@/backend/call";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useAsk } from "@/backend/useAsk";
import { useTask } from "@/backend/useTask";
import type { FenaOrderRow } from "@/bindings/FenaOrderRow";
import { Page } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { SubscriptionPill } from "@/components/Status";
import { formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { formatCadence } from "@/format/schedule";
import { t } from "@/i18n";
import { listHref } from "@/links";

/** Fena's own list, from which an order made elsewhere is adopted. */
export function OrdersPage(): ReactNode {
  const account = useSearchParams()[0].get("account") ?? "";
  const [page, setPage] = useState(1);
  const listed = useAsk("list_fena_orders", { account, page });
  const more = listed.data?.has_next;
  return (
    <Page
      title={t("fena.orders.title")}
      subtitle={t("fena.orders.subtitle", { account })}
      parent={{ href: listHref(), label: t("subscriptions.title") }}
    >
      <Loaded query={listed}>
        {({ rows }) =>
          rows.length > 0 ? (
            <Orders account={account} rows={rows} />
          ) : (
            <Empty icon={Landmark} title={t("fena.orders.empty")} />
          )
        }
      </Loaded>
      {(page > 1 || more) && (
        <Group gap="sm" justify="flex-end">
          <Text size="sm" c="dimmed">
            {t("fena.orders.page", { page })}
          </Text>
          <Button
            size="xs"
            variant="default"
            disabled={page === 1}
            onClick={() => setPage(page - 1)}
          >
            {t("fena.orders.previous")}
          </Button>
          <Button size="xs" variant="default" disabled={!more} onClick={() => setPage(page + 1)}>
            {t("fena.orders.next")}
          </Button>
        </Group>
      )}
    </Page>
  );
}

function Orders({ account, rows }: { account: string; rows: FenaOrderRow[] }): ReactNode {
  return (
    <Table aria-label={t("fena.orders.title")}>
      <Table.Thead fz="xs" c="dimmed">
        <Table.Tr>
          <Table.Th>{t("fena.orders.payer")}</Table.Th>
          <Table.Th>{t("fena.orders.reference")}</Table.Th>
          <Table.Th ta="right">{t("fena.orders.amount")}</Table.Th>
          <Table.Th>{t("entry.cadence.label")}</Table.Th>
          <Table.Th>{t("fena.form.first")}</Table.Th>
          <Table.Th>{t("fena.orders.status")}</Table.Th>
          <Table.Th aria-label={t("fena.orders.action")} />
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map((row) => (
          <Row key={row.provider_id} account={account} row={row} />
        ))}
      </Table.Tbody>
    </Table>
  );
}

function Row({ account, row }: { account: string; row: FenaOrderRow }): ReactNode {
  const task = useTask(reportFailure);
  const [subscription, setSubscription] = useState(row.subscription);
  const { provider_id, amount_minor: minor } = row;
  const adopt = (): void =>
    task.run(
      () => call("adopt_fena_order", { account, provider_id }),
      (id) => {
        setSubscription(id);
        reportSuccess(t("fena.orders.adopted"));
      },
    );
  return (
    <Table.Tr>
      <Table.Td fw={550} style={{ overflowWrap: "anywhere" }}>
        {row.name}
      </Table.Td>
      <Table.Td>{row.reference}</Table.Td>
      <Table.Td ta="right" className="figure">
        {minor !== null && formatMoney({ minor, currency: "GBP" })}
      </Table.Td>
      <Table.Td>{row.cadence && formatCadence(row.cadence)}</Table.Td>
      <Table.Td className="figure">{row.first_date && formatDay(row.first_date)}</Table.Td>
      <Table.Td>{row.status ? <SubscriptionPill status={row.status} /> : row.raw_status}</Table.Td>
      <Table.Td ta="right">
        {subscription ? (
          <Button
            size="xs"
            w={72}
            variant="subtle"
            component={Link}
            href={`/subscriptions/${subscription}`}
          >
            {t("fena.orders.open")}
          </Button>
        ) : (
          <Button size="xs" w={72} variant="default" loading={task.busy} onClick={adopt}>
            {t("fena.orders.adopt")}
          </Button>
        )}
      </Table.Td>
    </Table.Tr>
  );
}
