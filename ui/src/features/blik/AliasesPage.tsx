import { Button, Group, Tabs, Text, TextInput } from "@mantine/core";
import { useDebouncedState } from "@mantine/hooks";
import { Plus, Search, SearchX, Smartphone } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useSearchParams } from "wouter";

import { usePages } from "@/backend/usePages";
import { useDialog } from "@/components/Dialog";
import { Page } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { VirtualTable } from "@/components/VirtualTable";
import { PaymentList } from "@/features/payments/PaymentList";
import { t } from "@/i18n";

import { aliasColumns } from "./columns";
import { PayDialog, TrackDialog } from "./dialogs";
import { useBlikAccounts } from "./useBlikAccounts";

const SEARCH_DELAY_MS = 150;

export function AliasesPage(): ReactNode {
  const accounts = useBlikAccounts();
  const account = accounts?.[0];
  const [query, setQuery] = useSearchParams();
  const show = useDialog();
  if (account === undefined) {
    return (
      <Page title={t("blik.title")}>
        {accounts && (
          <Empty icon={Smartphone} title={t("blik.noAccount")} hint={t("blik.noAccountHint")} />
        )}
      </Page>
    );
  }
  const payer = { account, name: "", email: "" };
  const actions = (
    <>
      <Button variant="default" onClick={() => show(<PayDialog payer={payer} />)}>
        {t("blik.pay.open")}
      </Button>
      <Button variant="default" onClick={() => show(<TrackDialog account={account} />)}>
        {t("blik.track.open")}
      </Button>
      <Button component={Link} href="/blik/register" leftSection={<Plus size={15} />}>
        {t("blik.register.open")}
      </Button>
    </>
  );
  const tab = query.get("tab") === "payments" ? "payments" : "aliases";
  return (
    <Page title={t("blik.title")} actions={actions} fill>
      <Tabs
        value={tab}
        onChange={(tab) => setQuery({ tab: tab ?? "" }, { replace: true })}
        className="fill"
      >
        <Tabs.List>
          <Tabs.Tab value="aliases">{t("blik.tabs.aliases")}</Tabs.Tab>
          <Tabs.Tab value="payments">{t("blik.tabs.payments")}</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value={tab} className="fill" pt={4}>
          {tab === "aliases" ? <Aliases /> : <PaymentList />}
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}

function Aliases(): ReactNode {
  const [search, setSearch] = useDebouncedState("", SEARCH_DELAY_MS);
  const pages = usePages("list_instruments", { blik: true, search });
  return (
    <>
      <Group justify="space-between" py={8}>
        <TextInput
          w={270}
          aria-label={t("blik.search")}
          placeholder={t("blik.searchHint")}
          leftSection={<Search size={15} />}
          spellCheck={false}
          onChange={(event) => setSearch(event.currentTarget.value)}
        />
        <Text size="sm" c="dimmed" className="figure" role="status">
          {pages.data && t("blik.total", { count: pages.data.total })}
        </Text>
      </Group>
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length > 0 ? (
            <VirtualTable
              label={t("blik.title")}
              view={search}
              columns={aliasColumns()}
              rows={rows}
              rowKey={(row) => row.id}
              rowHeight={54}
              onNearEnd={pages.loadMore}
            />
          ) : search ? (
            <Empty icon={SearchX} title={t("blik.noMatch")} />
          ) : (
            <Empty icon={Smartphone} title={t("blik.empty")} hint={t("blik.emptyHint")} />
          )
        }
      </Loaded>
    </>
  );
}
