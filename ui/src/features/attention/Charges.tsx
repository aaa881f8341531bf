import { Checkbox, Text } from "@mantine/core";
import { SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { usePages } from "@/backend/usePages";
import type { AttentionCount } from "@/bindings/AttentionCount";
import type { AttentionFilter } from "@/bindings/AttentionFilter";
import type { AttentionItem } from "@/bindings/AttentionItem";
import type { IterationTarget } from "@/bindings/IterationTarget";
import { PagedTable } from "@/components/PagedTable";
import { Empty } from "@/components/States";
import type { Column } from "@/components/VirtualTable";
import { targetOf } from "@/features/iterations/charge";
import { t } from "@/i18n";

import { BulkBar } from "./BulkBar";
import { chargeColumns } from "./columns";
import { Filters } from "./Filters";

export function Charges({
  filter,
  counts,
}: {
  filter: AttentionFilter;
  counts: AttentionCount[];
}): ReactNode {
  return (
    <>
      <Filters filter={filter} counts={counts} />
      {/* A choice made under one filter must not be acted on under another. */}
      <ChargeList
        key={JSON.stringify(filter)}
        filter={filter}
        unfiltered={counts.reduce((sum, { count }) => sum + count, 0)}
      />
    </>
  );
}

function keyOf({ subscription, iteration }: IterationTarget): string {
  return `${subscription}-${iteration}`;
}

function ChargeList({
  filter,
  unfiltered,
}: {
  filter: AttentionFilter;
  unfiltered: number;
}): ReactNode {
  const { now } = useStatus();
  const pages = usePages("list_attention", filter);
  const [chosen, setChosen] = useState<IterationTarget[]>([]);
  const keys = new Set(chosen.map(keyOf));
  const shown = pages.data?.total ?? 0;
  const all = chosen.length > 0 && chosen.length >= shown;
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
        rowHeight={56}
        empty={<Empty icon={SearchX} title={t("attention.noMatch")} />}
      />
      {chosen.length > 0 && <BulkBar charges={chosen} onDone={() => setChosen([])} />}
      {chosen.length === 0 && shown > 0 && shown < unfiltered && (
        <Text
          size="sm"
          c="dimmed"
          py={10}
          role="status"
          style={{ borderTop: "1px solid var(--line)" }}
        >
          {t("attention.matching", { shown, all: unfiltered })}
        </Text>
      )}
    </>
  );
}
