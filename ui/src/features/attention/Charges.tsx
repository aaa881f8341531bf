import { Checkbox, Group, Select } from "@mantine/core";
import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { usePages } from "@/backend/usePages";
import type { Attention } from "@/bindings/Attention";
import type { AttentionFilter } from "@/bindings/AttentionFilter";
import type { AttentionItem } from "@/bindings/AttentionItem";
import type { IterationTarget } from "@/bindings/IterationTarget";
import { choices } from "@/components/fields";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import type { Column } from "@/components/VirtualTable";
import { AccountFilter } from "@/features/accounts/AccountFilter";
import { daysOf, periods } from "@/features/reports/periods";
import { reasons } from "@/features/reports/words";
import { isoDay } from "@/format/dates";
import { t } from "@/i18n";

import { BulkBar } from "./BulkBar";
import { chargeColumns } from "./columns";

type Key = "search" | "account" | "reason" | "period" | "unreviewed";

/** The filter that the address stands for, apart from the kind, which is the tab. */
export function useChargeFilter(): AttentionFilter {
  const [address] = useAddress<Key>();
  const { now } = useStatus();
  const period = periods.find((it) => it === address("period"));
  return {
    search: address("search"),
    account: address("account"),
    reason: reasons.find((it) => it === address("reason")),
    reviewed: address("unreviewed") ? false : undefined,
    ...(period && daysOf(period, isoDay(now))),
  };
}

export function Charges({ kind }: { kind?: Attention }): ReactNode {
  const filter = { ...useChargeFilter(), kind };
  return (
    <>
      <Filters />
      {/* A choice made under one filter must not be acted on under another. */}
      <ChargeList key={JSON.stringify(filter)} filter={filter} />
    </>
  );
}

function Filters(): ReactNode {
  const [address, update] = useAddress<Key>();
  return (
    <Group gap={8} py={8} wrap="nowrap">
      <SearchField
        label={t("attention.search")}
        placeholder={t("attention.searchHint")}
        width={150}
        initial={address("search")}
        onSearch={(search) => update({ search })}
      />
      <Select
        w={150}
        aria-label={t("attention.due")}
        data={[
          { value: "", label: t("attention.anyDate") },
          ...choices(periods, (it) => t(`reports.periods.${it}`)),
        ]}
        value={address("period") ?? ""}
        onChange={(period) => update({ period: period ?? "" })}
      />
      <Select
        w={160}
        aria-label={t("attention.reason")}
        comboboxProps={{ width: 260, position: "bottom-start" }}
        data={[
          { value: "", label: t("attention.anyReason") },
          ...choices(reasons, (it) => t(`common.reason.${it}`)),
        ]}
        value={address("reason") ?? ""}
        onChange={(reason) => update({ reason: reason ?? "" })}
      />
      <AccountFilter
        width={150}
        value={address("account")}
        onChange={(account) => update({ account })}
      />
      <Checkbox
        ml={4}
        flex="none"
        label={t("attention.unreviewed")}
        checked={address("unreviewed") !== undefined}
        onChange={(event) => update({ unreviewed: event.currentTarget.checked ? "yes" : "" })}
      />
    </Group>
  );
}

function targetOf({ subscription, iteration }: AttentionItem): IterationTarget {
  return { subscription: subscription.id, iteration: iteration.number };
}

function keyOf({ subscription, iteration }: IterationTarget): string {
  return `${subscription}-${iteration}`;
}

function ChargeList({ filter }: { filter: AttentionFilter }): ReactNode {
  const { now } = useStatus();
  const pages = usePages("list_attention", filter);
  const [chosen, setChosen] = useState<IterationTarget[]>([]);
  const keys = new Set(chosen.map(keyOf));
  const all = chosen.length > 0 && chosen.length >= (pages.data?.total ?? 0);
  const choice: Column<AttentionItem> = {
    title: t("attention.columns.choice"),
    untitled: true,
    width: "18px",
    heading: (
      <Checkbox
        size="xs"
        aria-label={t("attention.chooseAll")}
        checked={all}
        indeterminate={chosen.length > 0 && !all}
        onChange={() => {
          if (chosen.length > 0) setChosen([]);
          else call("select_attention", filter).then(setChosen, reportFailure);
        }}
      />
    ),
    cell: (item) => {
      const key = keyOf(targetOf(item));
      const others = chosen.filter((it) => keyOf(it) !== key);
      return (
        <Checkbox
          size="xs"
          pos="relative"
          style={{ zIndex: 1 }}
          aria-label={t("attention.choose", {
            name: item.subscription.name,
            number: item.iteration.number,
          })}
          checked={keys.has(key)}
          onChange={() => setChosen(keys.has(key) ? others : [...others, targetOf(item)])}
        />
      );
    },
  };
  return (
    <>
      <PagedTable
        pages={pages}
        label={t("attention.title")}
        columns={[choice, ...chargeColumns(now)]}
        rowKey={(item) => keyOf(targetOf(item))}
        rowHeight={54}
        empty={<Empty icon={SearchX} title={t("attention.noMatch")} />}
      />
      {chosen.length > 0 && <BulkBar charges={chosen} onDone={() => setChosen([])} />}
    </>
  );
}
