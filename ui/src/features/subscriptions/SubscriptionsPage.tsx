import { Button, Group } from "@mantine/core";
import { Plus, Repeat, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";

import { useStatus } from "@/backend/status";
import { type Pages, usePages } from "@/backend/usePages";
import type { SubscriptionFilter } from "@/bindings/SubscriptionFilter";
import { choices } from "@/components/fields";
import { FilterSelect } from "@/components/FilterSelect";
import { ListCount } from "@/components/ListCount";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { subscriptionStatuses } from "@/components/Status";
import { AccountFilter } from "@/features/accounts/AccountFilter";
import { ExportButton } from "@/features/export/ExportButton";
import { t } from "@/i18n";

import { subscriptionColumns } from "./columns";
import { useFilter } from "./useFilter";

export function SubscriptionsPage(): ReactNode {
  const { now } = useStatus();
  const [filter, update] = useFilter();
  const pages = usePages("list_subscriptions", filter);
  const [timesCleared, setTimesCleared] = useState(0);
  const clear = (): void => {
    update({ search: undefined, status: undefined, account: undefined });
    setTimesCleared(timesCleared + 1);
  };
  const actions = (
    <>
      <Button component={Link} href="/subscriptions/import" variant="default">
        {t("subscriptions.import")}
      </Button>
      <Button component={Link} href="/subscriptions/new" leftSection={<Plus size={15} />}>
        {t("subscriptions.new")}
      </Button>
    </>
  );
  const empty =
    (filter.search ?? filter.status ?? filter.account) ? (
      <Empty
        icon={SearchX}
        title={t("subscriptions.noMatch")}
        hint={t("subscriptions.noMatchHint")}
      >
        <Button variant="default" onClick={clear}>
          {t("subscriptions.clear")}
        </Button>
      </Empty>
    ) : (
      <Empty icon={Repeat} title={t("subscriptions.empty")} hint={t("subscriptions.emptyHint")}>
        {actions}
      </Empty>
    );
  return (
    <Page
      title={t("subscriptions.title")}
      actions={
        <>
          <ExportButton what={{ kind: "subscriptions", filter, full: false }} />
          {actions}
        </>
      }
      fill
    >
      <Filters key={timesCleared} filter={filter} update={update} pages={pages} />
      <PagedTable
        pages={pages}
        label={t("subscriptions.title")}
        view={JSON.stringify(filter)}
        columns={subscriptionColumns(filter, update, now)}
        rowKey={(row) => row.id}
        empty={empty}
      />
    </Page>
  );
}

interface FiltersProps {
  filter: SubscriptionFilter;
  update: (change: SubscriptionFilter) => void;
  pages: Pages<unknown>;
}

function Filters({ filter, update, pages }: FiltersProps): ReactNode {
  return (
    <Group gap={8} wrap="nowrap">
      <SearchField
        label={t("subscriptions.search")}
        placeholder={t("subscriptions.searchHint")}
        initial={filter.search}
        onSearch={(search) => update({ search })}
      />
      <FilterSelect
        width={150}
        label={t("subscriptions.status")}
        any={t("subscriptions.anyStatus")}
        options={choices(subscriptionStatuses, (status) =>
          t(`common.subscriptionStatus.${status}`),
        )}
        value={filter.status}
        onChange={(status) => update({ status })}
      />
      <AccountFilter value={filter.account} onChange={(account) => update({ account })} />
      <ListCount pages={pages} name={(count) => t("subscriptions.total", { count })} />
    </Group>
  );
}
