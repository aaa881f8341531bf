import { Button, Tabs, Text } from "@mantine/core";
import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { useRead } from "@/backend/queries";
import type { AttentionSummary } from "@/bindings/AttentionSummary";
import { Page } from "@/components/Page";
import { SearchField } from "@/components/SearchField";
import { Empty, Loaded } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import { AccountProblemNotice } from "@/features/accounts/AccountProblemNotice";
import { ExportButton } from "@/features/export/ExportButton";
import { RefundQueue } from "@/features/refunds/RefundQueue";
import { formatCount } from "@/format/intl";
import { t } from "@/i18n";

import { AwaitingPayers } from "./AwaitingPayers";
import { Charges } from "./Charges";
import { useChargeFilter } from "./Filters";
import { countOf, kindsAt, type Tab, tabs as allTabs } from "./kinds";
import { NeedList } from "./NeedList";

export function AttentionPage(): ReactNode {
  const query = useRead("attention_summary", null);
  const [address, update] = useAddress<"kind" | "search">();
  const filter = useChargeFilter(query.data?.counts ?? []);
  const tabs = query.data ? tabsOf(query.data) : [];
  // A tab that has been worked off gives way to the first one left.
  const tab = (tabs.find(({ value }) => value === address("kind")) ?? tabs[0])?.value;
  const actions = tab === "charges" && (
    <>
      <SearchField
        label={t("attention.search")}
        placeholder={t("attention.searchHint")}
        width={240}
        initial={filter.search}
        onSearch={(search) => update({ search })}
      />
      <ExportButton what={{ kind: "attention", filter }} />
    </>
  );
  return (
    <Page title={t("attention.title")} actions={actions} fill>
      <Loaded query={query}>
        {(summary) => (
          <>
            {summary.accounts.map((account) => (
              <AccountProblemNotice key={account.name} account={account} action={<OpenAccount />} />
            ))}
            <AwaitingPayers count={summary.awaiting_payers} />
            {tab ? (
              <Tabs
                value={tab}
                onChange={(kind) => update({ kind: kind ?? "" })}
                className="fill"
                mt={-6}
              >
                <Tabs.List>
                  {tabs.map(({ value, label, count }) => (
                    <Tabs.Tab key={value} value={value}>
                      {label}
                      <Text
                        span
                        inherit
                        c={value === "charges" ? "dimmed" : "var(--bad)"}
                        ml={6}
                        className="figure"
                      >
                        {formatCount(count)}
                      </Text>
                    </Tabs.Tab>
                  ))}
                </Tabs.List>
                <Tabs.Panel value={tab} className="fill">
                  {tab === "charges" && <Charges filter={filter} counts={summary.counts} />}
                  {tab === "refunds" && <RefundQueue />}
                  {(tab === "requests" || tab === "problems") && (
                    <NeedList key={tab} label={t(`attention.tabs.${tab}`)} kinds={kindsAt(tab)} />
                  )}
                </Tabs.Panel>
              </Tabs>
            ) : (
              summary.total === 0 && (
                <Empty
                  icon={CircleCheck}
                  title={t("attention.empty")}
                  hint={t("attention.emptyHint")}
                />
              )
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function tabsOf(summary: AttentionSummary): { value: Tab; label: string; count: number }[] {
  return allTabs
    .map((value) => ({
      value,
      label: t(`attention.tabs.${value}`),
      count: countOf(summary, kindsAt(value)),
    }))
    .filter(({ count }) => count > 0);
}

function OpenAccount(): ReactNode {
  return (
    <Button component={Link} href="/settings?section=accounts" variant="default" size="xs">
      {t("attention.openAccount")}
    </Button>
  );
}
