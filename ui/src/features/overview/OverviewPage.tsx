import { Anchor, Button, Group, SegmentedControl, Text } from "@mantine/core";
import { ChartColumn, Check, Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { AttentionSummary } from "@/bindings/AttentionSummary";
import { Notice } from "@/components/Notice";
import { onDemand } from "@/components/onDemand";
import { Page, Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import { useAddress } from "@/components/useAddress";
import { AccountProblemNotice } from "@/features/accounts/AccountProblemNotice";
import { AwaitingPayers } from "@/features/attention/AwaitingPayers";
import { countOf, kindsAt, todaysKinds } from "@/features/attention/kinds";
import { useHealthNotices } from "@/features/health/useHealthNotices";
import { Chart } from "@/features/reports/Chart";
import { Tiles } from "@/features/reports/Figures";
import { Updating } from "@/features/reports/Updating";
import { formatNearTime } from "@/format/dates";
import { t } from "@/i18n";

// Its buttons bring most of the window's dialogs, which the first paint should not wait for.
const FirstNeeds = onDemand(async () => (await import("@/features/attention/NeedList")).FirstNeeds);
const NEEDS_SHOWN = 4;

const good: Look = { tone: "good", icon: Check };
const bad: Look = { tone: "bad", icon: X };

export function OverviewPage(): ReactNode {
  const summary = useRead("attention_summary", null);
  const total = summary.data?.total ?? 0;
  const seeAll = total > 0 && (
    <Anchor component={Link} href="/attention" size="sm" fw={500}>
      {t("overview.seeAll", { total })}
    </Anchor>
  );
  return (
    <Page
      title={t("overview.title")}
      actions={
        <Button component={Link} href="/subscriptions/new" leftSection={<Plus size={15} />}>
          {t("subscriptions.new")}
        </Button>
      }
    >
      <Section title={t("overview.today")} actions={seeAll}>
        <Loaded query={summary}>{(summary) => <Today summary={summary} />}</Loaded>
      </Section>
      <Money />
      <Health />
    </Page>
  );
}

function Today({ summary }: { summary: AttentionSummary }): ReactNode {
  const notices = useHealthNotices();
  const working = useStatus().health?.charging === "working";
  const listed = countOf(summary, todaysKinds);
  if (listed + countOf(summary, kindsAt("notice")) + notices.length === 0) {
    return (
      <Notice tone={working ? "good" : "bad"}>
        {t(working ? "overview.allClear" : "health.seeBanner")}
      </Notice>
    );
  }
  return (
    <>
      {summary.accounts.map((account) => (
        <AccountProblemNotice key={account.name} account={account} />
      ))}
      {notices}
      {listed > 0 && (
        <FirstNeeds label={t("overview.today")} kinds={todaysKinds} most={NEEDS_SHOWN} />
      )}
      <AwaitingPayers count={summary.awaiting_payers} />
    </>
  );
}

function Money(): ReactNode {
  const [address, update] = useAddress<"currency">();
  const overview = useRead("overview", null);
  const currencies = overview.data?.currencies ?? [];
  const shown = currencies.find((it) => it.currency === address("currency")) ?? currencies[0];
  const switcher = currencies.length > 1 && (
    <SegmentedControl
      size="xs"
      aria-label={t("reports.currency")}
      data={currencies.map((it) => it.currency)}
      value={shown?.currency}
      onChange={(currency) => update({ currency })}
    />
  );
  return (
    <Section title={t("overview.money")} actions={switcher}>
      {overview.data?.updating && <Updating />}
      <Loaded query={overview}>
        {({ updating }) =>
          shown ? (
            <>
              <Tiles
                figures={[
                  { total: shown.collected, label: t("overview.collected") },
                  { total: shown.due_soon, label: t("overview.dueSoon") },
                  { total: shown.at_risk, label: t("overview.atRisk") },
                  { total: shown.recovered, label: t("overview.recovered") },
                ]}
              />
              <Text size="xs" c="dimmed" mt={4}>
                {t("overview.year")}
              </Text>
              <Chart
                label={t("overview.year")}
                totals={shown.months.map((it) => it.collected)}
                step="month"
                height={160}
              />
            </>
          ) : (
            !updating && (
              <Empty icon={ChartColumn} title={t("overview.empty")} hint={t("overview.emptyHint")}>
                <Button component={Link} href="/subscriptions/import" variant="default">
                  {t("subscriptions.import")}
                </Button>
              </Empty>
            )
          )
        }
      </Loaded>
    </Section>
  );
}

function Health(): ReactNode {
  const { now, last_run_at } = useStatus();
  const accounts = useRead("list_accounts", null);
  const hint = last_run_at
    ? t("overview.lastRun", { time: formatNearTime(last_run_at, { now }) })
    : t("overview.neverRun");
  return (
    <Section title={t("overview.accounts")} hint={hint}>
      <Loaded query={accounts}>
        {(accounts) => (
          <Group gap="8px 16px">
            {accounts.map(({ name, problem }) => (
              <Group key={name} gap={6} wrap="nowrap">
                {name}
                <Pill look={problem ? bad : good}>
                  {t(problem ? "overview.stopped" : "overview.healthy")}
                </Pill>
              </Group>
            ))}
          </Group>
        )}
      </Loaded>
    </Section>
  );
}
