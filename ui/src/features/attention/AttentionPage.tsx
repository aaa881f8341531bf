import { Button, Tabs, Text } from "@mantine/core";
import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { useRead } from "@/backend/queries";
import type { AttentionSummary } from "@/bindings/AttentionSummary";
import { Page } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { useAddress } from "@/components/useAddress";
import { VirtualTable } from "@/components/VirtualTable";
import { AccountProblemNotice } from "@/features/accounts/AccountProblemNotice";
import { ExportButton } from "@/features/export/ExportButton";
import { RefundQueue } from "@/features/refunds/RefundQueue";
import { UnknownPayments } from "@/features/payments/PaymentList";
import { t } from "@/i18n";

import classes from "./AttentionPage.module.css";
import { Charges, useChargeFilter } from "./Charges";
import { problemColumns } from "./columns";

export function AttentionPage(): ReactNode {
  const query = useRead("attention_summary", null);
  const [address] = useAddress<"kind">();
  const kind = query.data?.counts.find((it) => it.kind === address("kind"))?.kind;
  const filter = { ...useChargeFilter(), kind };
  const actions = <ExportButton what={{ kind: "attention", filter }} />;
  return (
    <Page title={t("attention.title")} actions={actions} fill>
      <Loaded query={query}>
        {(summary) => (
          <>
            {summary.accounts.map((account) => (
              <AccountProblemNotice
                key={account.name}
                account={account}
                action={
                  <Button
                    component={Link}
                    href="/settings?section=accounts"
                    variant="default"
                    size="xs"
                  >
                    {t("attention.openAccount")}
                  </Button>
                }
              />
            ))}
            <UnknownPayments />
            <Queue summary={summary} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Queue({
  summary: { counts, subscriptions, refunds, accounts },
}: {
  summary: AttentionSummary;
}): ReactNode {
  const [address, update] = useAddress<"kind">();
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  const tabs = [
    { value: "all", label: t("attention.all"), count: total },
    ...counts.map(({ kind, count }) => ({
      value: kind,
      label: t(`iterations.state.${kind}`),
      count,
    })),
    { value: "refunds", label: t("refunds.tab"), count: refunds },
    { value: "problems", label: t("attention.problems"), count: subscriptions.length },
  ].filter(({ count }) => count > 0);
  // A tab that has been worked off gives way to the first one left.
  const tab = (tabs.find(({ value }) => value === address("kind")) ?? tabs[0])?.value;
  if (tab === undefined) {
    return accounts.length === 0 && <NothingToDo />;
  }
  return (
    <Tabs value={tab} onChange={(kind) => update({ kind: kind ?? "" })} className="fill">
      <Tabs.List className={classes.kinds}>
        {tabs.map(({ value, label, count }) => (
          <Tabs.Tab
            key={value}
            value={value}
            c={["problems", "refunds"].includes(value) ? "var(--bad)" : undefined}
          >
            {label}
            <Text span inherit c="dimmed" ml={6} className="figure">
              {count}
            </Text>
          </Tabs.Tab>
        ))}
      </Tabs.List>
      <Tabs.Panel value={tab} className="fill">
        {tab === "refunds" ? (
          <RefundQueue />
        ) : tab === "problems" ? (
          <VirtualTable
            label={t("attention.problems")}
            columns={problemColumns()}
            rows={subscriptions}
            rowKey={(row) => row.id}
          />
        ) : (
          <Charges kind={counts.find(({ kind }) => kind === tab)?.kind} />
        )}
      </Tabs.Panel>
    </Tabs>
  );
}

function NothingToDo(): ReactNode {
  return <Empty icon={CircleCheck} title={t("attention.empty")} hint={t("attention.emptyHint")} />;
}
