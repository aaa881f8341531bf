import { Checkbox, Group } from "@mantine/core";
import { ScrollText } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { LoggedEvent } from "@/bindings/LoggedEvent";
import { RowLink, TwoLines, When } from "@/components/Cells";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import type { Column } from "@/components/VirtualTable";
import { t } from "@/i18n";

import { describeChange } from "./describeChange";
import { Who } from "./Who";

export function EventsPage(): ReactNode {
  const [address, update] = useAddress<"search" | "people">();
  const filter = { search: address("search"), by_people: address("people") !== undefined };
  const pages = usePages("list_events", filter);
  return (
    <Page title={t("events.title")} fill>
      <Group gap="md">
        <SearchField
          label={t("events.search")}
          placeholder={t("events.searchHint")}
          width={320}
          initial={filter.search}
          onSearch={(search) => update({ search })}
        />
        <Checkbox
          label={t("events.byPeople")}
          checked={filter.by_people}
          onChange={(event) => update({ people: event.currentTarget.checked ? "yes" : "" })}
        />
      </Group>
      <PagedTable
        pages={pages}
        label={t("events.title")}
        view={JSON.stringify(filter)}
        columns={columns()}
        rowKey={(row) => row.id}
        empty={<Empty icon={ScrollText} title={t("events.empty")} />}
      />
    </Page>
  );
}

function columns(): Column<LoggedEvent>[] {
  return [
    {
      title: t("events.columns.when"),
      width: "140px",
      cell: ({ at }) => <When at={at} />,
    },
    {
      title: t("events.columns.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ subject }) =>
        subject && (
          <TwoLines
            top={<RowLink href={`/subscriptions/${subject.subscription}`}>{subject.name}</RowLink>}
            bottom={subject.reference}
          />
        ),
    },
    {
      title: t("events.columns.what"),
      width: "minmax(0, 2fr)",
      // Only a subscription's events hold amounts, so the fallback currency is never shown.
      cell: ({ change, subject }) => describeChange(change, subject?.currency ?? "PLN"),
    },
    {
      title: t("events.columns.who"),
      width: "90px",
      cell: ({ operator }) => <Who operator={operator} />,
    },
  ];
}
