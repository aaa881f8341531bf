import { Group, Text } from "@mantine/core";
import { SearchX, Users } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { PayerRow } from "@/bindings/PayerRow";
import { Balance } from "@/components/Balance";
import { RowLink, TwoLines } from "@/components/Cells";
import { ListCount } from "@/components/ListCount";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import type { Column } from "@/components/VirtualTable";
import { formatDate, formatDay } from "@/format/dates";
import { t } from "@/i18n";
import { payerHref } from "@/links";

export function PayersPage(): ReactNode {
  const [address, update] = useAddress<"search">();
  const search = address("search");
  const pages = usePages("list_payers", { search });
  const empty = search ? (
    <Empty icon={SearchX} title={t("payers.noMatch")} />
  ) : (
    <Empty icon={Users} title={t("payers.empty")} hint={t("payers.emptyHint")} />
  );
  return (
    <Page title={t("payers.title")} fill>
      <Group justify="space-between">
        <SearchField
          label={t("payers.search")}
          placeholder={t("payers.searchHint")}
          initial={search}
          onSearch={(search) => update({ search })}
        />
        <ListCount pages={pages} name={(count) => t("payers.count", { count })} />
      </Group>
      <PagedTable
        pages={pages}
        label={t("payers.title")}
        view={search}
        columns={columns()}
        rowKey={(row) => row.id}
        empty={empty}
      />
    </Page>
  );
}

function columns(): Column<PayerRow>[] {
  return [
    {
      title: t("payers.payer"),
      width: "minmax(0, 1fr)",
      cell: (row) => (
        <TwoLines
          top={<RowLink href={payerHref(row)}>{row.name}</RowLink>}
          bottom={row.erased_at ? t("payers.erased") : row.email}
        />
      ),
    },
    {
      title: t("payers.subscriptions"),
      width: "minmax(120px, 0.4fr)",
      cell: ({ running, subscriptions }) => (
        <Text size="sm" c={running ? undefined : "dimmed"}>
          {subscriptions ? t("payers.running", { running, subscriptions }) : t("common.none")}
        </Text>
      ),
    },
    {
      title: t("common.balance"),
      width: "minmax(150px, 0.4fr)",
      right: true,
      cell: ({ balances }) =>
        balances.some((it) => it.owed_minor + it.credit_minor > 0) ? (
          balances.map((it) => <Balance key={it.currency} of={it} size="sm" />)
        ) : (
          <Text size="sm" c="dimmed">
            —
          </Text>
        ),
    },
    {
      title: t("common.paidUntil"),
      width: "100px",
      right: true,
      cell: ({ balances }) => {
        const [earliest] = balances.flatMap((it) => it.paid_until ?? []).sort();
        return <span className="figure">{earliest && formatDay(earliest)}</span>;
      },
    },
    {
      title: t("payers.since"),
      width: "100px",
      right: true,
      cell: ({ created_at }) => (
        <Text size="sm" c="dimmed" className="figure">
          {formatDate(created_at)}
        </Text>
      ),
    },
  ];
}
