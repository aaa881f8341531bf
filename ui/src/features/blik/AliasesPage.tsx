import { Button, Group, Tabs } from "@mantine/core";
import { Plus, SearchX, Smartphone } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useSearchParams } from "wouter";

import { usePages } from "@/backend/usePages";
import { useDialog } from "@/components/Dialog";
import { ListCount } from "@/components/ListCount";
import { Page } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { SearchField } from "@/components/SearchField";
import { Empty } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import { PaymentList } from "@/features/payments/PaymentList";
import { t } from "@/i18n";

import { aliasColumns } from "./columns";
import { PayDialog, TrackDialog } from "./dialogs";
import { useBlikAccounts } from "./useBlikAccounts";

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
          <Tabs.Tab value="payments">{t("payments.title")}</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value={tab} className="fill" pt={4}>
          {tab === "aliases" ? <Aliases /> : <PaymentList />}
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}

function Aliases(): ReactNode {
  const [address, update] = useAddress<"search">();
  const search = address("search");
  const pages = usePages("list_instruments", { blik: true, search });
  return (
    <>
      <Group justify="space-between" py={8}>
        <SearchField
          label={t("blik.search")}
          placeholder={t("blik.searchHint")}
          initial={search}
          onSearch={(search) => update({ search })}
        />
        <ListCount pages={pages} name={(count) => t("blik.total", { count })} />
      </Group>
      <PagedTable
        pages={pages}
        label={t("blik.title")}
        view={search}
        columns={aliasColumns()}
        rowKey={(row) => row.id}
        rowHeight={54}
        empty={
          search ? (
            <Empty icon={SearchX} title={t("blik.noMatch")} />
          ) : (
            <Empty icon={Smartphone} title={t("blik.empty")} hint={t("blik.emptyHint")} />
          )
        }
      />
    </>
  );
}
