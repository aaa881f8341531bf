import { Checkbox, Group } from "@mantine/core";
import { Banknote, SearchX } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { ReceivedPayment } from "@/bindings/ReceivedPayment";
import { RowLink, TwoLines } from "@/components/Cells";
import { ListCount } from "@/components/ListCount";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import type { Column } from "@/components/VirtualTable";
import { AccountFilter } from "@/features/accounts/AccountFilter";
import { formatDate } from "@/format/dates";
import { t } from "@/i18n";
import { receivedHref } from "@/links";

import { purposeOf, ReceivedAmount, ReceivedPill } from "./describe";

/** All money that arrived. */
export function PaymentsPage(): ReactNode {
  const [address, update] = useAddress<"search" | "account" | "recorded">();
  const filter = {
    search: address("search"),
    account: address("account"),
    recorded: address("recorded") !== undefined,
  };
  const pages = usePages("list_received", filter);
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty icon={SearchX} title={t("ledger.noMatch")} hint={t("ledger.noMatchHint")} />
  ) : (
    <Empty icon={Banknote} title={t("ledger.empty")} hint={t("ledger.emptyHint")} />
  );
  return (
    <Page title={t("ledger.title")} fill>
      <Group gap={8} wrap="nowrap">
        <SearchField
          label={t("ledger.search")}
          placeholder={t("ledger.searchHint")}
          initial={filter.search}
          onSearch={(search) => update({ search })}
        />
        <AccountFilter value={filter.account} onChange={(account) => update({ account })} />
        <Checkbox
          ml={4}
          flex="none"
          label={t("ledger.onlyRecorded")}
          checked={filter.recorded}
          onChange={(event) => update({ recorded: event.currentTarget.checked ? "yes" : "" })}
        />
        <ListCount pages={pages} name={(count) => t("ledger.count", { count })} />
      </Group>
      <PagedTable
        pages={pages}
        label={t("ledger.title")}
        view={JSON.stringify(filter)}
        columns={columns()}
        rowKey={(row) => row.id}
        empty={empty}
      />
    </Page>
  );
}

function columns(): Column<ReceivedPayment>[] {
  return [
    {
      title: t("payers.payer"),
      width: "minmax(0, 1.2fr)",
      cell: (it) => (
        <TwoLines
          top={<RowLink href={receivedHref(it.id)}>{it.name}</RowLink>}
          bottom={[it.reference, purposeOf(it)].filter(Boolean).join(" · ")}
        />
      ),
    },
    {
      title: t("ledger.amount"),
      width: "110px",
      right: true,
      cell: (it) => <ReceivedAmount payment={it} />,
    },
    {
      title: t("subscriptions.status"),
      width: "124px",
      cell: (it) => <ReceivedPill payment={it} />,
    },
    {
      title: t("ledger.paidBy"),
      width: "minmax(0, 0.8fr)",
      cell: ({ method, source, provider_id, note }) => (
        <TwoLines
          top={t(`ledger.method.${method}`)}
          bottom={source === "person" ? (note ?? t("ledger.byHand")) : provider_id}
        />
      ),
    },
    {
      title: t("ledger.date"),
      width: "96px",
      right: true,
      cell: (it) => (
        <span className="figure">{formatDate(it.received_at, it.account_timezone)}</span>
      ),
    },
  ];
}
