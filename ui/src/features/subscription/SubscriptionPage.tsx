import { Anchor, Tabs, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useParams } from "wouter";

import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { ActionButton } from "@/components/ActionButton";
import { Balance } from "@/components/Balance";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page } from "@/components/Page";
import { StandingPill } from "@/components/Standing";
import { Loaded } from "@/components/States";
import { CardPrompt, useCardLink } from "@/features/cards/CardPrompt";
import { HostedStatus } from "@/features/hosted/HostedStatus";
import { describeInstrument, instrumentTrouble } from "@/features/instruments/describe";
import { formatDate, formatDay, formatNearTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { formatCadence, formatEnding, formatRetries } from "@/format/schedule";
import { t } from "@/i18n";
import { listHref, payerHref } from "@/links";

import { History } from "./History";
import { ProblemAction } from "./ProblemAction";
import { SubscriptionActions } from "./SubscriptionActions";
import { Timeline } from "./Timeline";

interface Props {
  subscription: SubscriptionDetail;
}

export function SubscriptionPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useRead("show_subscription", { subscription: id });
  const shown = query.error ? undefined : query.data;
  return (
    <Page
      parent={{ href: listHref(), label: t("subscriptions.title") }}
      title={shown?.name ?? t("subscription.title")}
      badge={shown && <StandingPill subscription={shown} />}
      subtitle={shown && <Subtitle subscription={shown} />}
      actions={shown && <SubscriptionActions subscription={shown} />}
    >
      <Loaded query={query}>
        {(subscription) => (
          <>
            {subscription.hosted ? (
              <HostedStatus subscription={subscription} hosted={subscription.hosted} />
            ) : (
              <Problem subscription={subscription} />
            )}
            {subscription.warning && (
              <Notice tone="warning" title={t("subscription.warning")}>
                {say(subscription.warning)}
              </Notice>
            )}
            <OtherProblems subscription={subscription} />
            <CardPrompt subscription={subscription} />
            <Summary subscription={subscription} />
            <Tabs defaultValue="timeline" keepMounted={false}>
              <Tabs.List>
                {(["timeline", "history", "details"] as const).map((tab) => (
                  <Tabs.Tab key={tab} value={tab}>
                    {t(`subscription.tabs.${tab}`)}
                  </Tabs.Tab>
                ))}
              </Tabs.List>
              <Tabs.Panel value="timeline">
                <Timeline subscription={subscription} />
              </Tabs.Panel>
              <Tabs.Panel value="history" pt={6}>
                <History subscription={subscription} />
              </Tabs.Panel>
              <Tabs.Panel value="details" pt="md">
                <Details subscription={subscription} />
              </Tabs.Panel>
            </Tabs>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Subtitle({ subscription: { description, email, payer } }: Props): ReactNode {
  return (
    <>
      {[description, email].map((text) => text && `${text} · `)}
      <Anchor inherit component={Link} href={payerHref({ id: payer })}>
        {t("payers.open")}
      </Anchor>
    </>
  );
}

function Problem({ subscription: { problem, backoff_until, timezone: zone } }: Props): ReactNode {
  const { now } = useStatus();
  if (!problem) return null;
  return (
    <Notice tone="bad" title={t("subscription.problem")}>
      {say(problem)}{" "}
      {backoff_until &&
        t("subscription.problemUntil", { time: formatNearTime(backoff_until, { now, zone }) })}
    </Notice>
  );
}

function OtherProblems({ subscription }: Props): ReactNode {
  const [ask] = useCardLink(subscription);
  const asks = subscription.instrument?.kind === "card_token" && ask && !ask.refusal;
  return subscription.other_problems.map((it) => (
    <Notice
      key={it.payment ?? it.kind}
      tone={it.kind === "resumable" ? "info" : "warning"}
      action={
        <>
          {asks && it.kind === "rejected" && <ActionButton size="xs" flex="none" action={ask} />}
          <ProblemAction problem={it} />
        </>
      }
    >
      {say(it.problem)}{" "}
      {it.repeats && (
        <Anchor inherit underline="always" component={Link} href={`/subscriptions/${it.repeats}`}>
          {t("subscription.duplicate.other")}
        </Anchor>
      )}
    </Notice>
  ));
}

function Summary({ subscription }: Props): ReactNode {
  const { now } = useStatus();
  const {
    amount_minor: minor,
    currency,
    instrument,
    next_charge_at: next,
    timezone: zone,
  } = subscription;
  const trouble = instrument && instrumentTrouble(instrument);
  return (
    <Facts across>
      <Fact label={t("subscription.facts.amount")}>
        <Text inherit fw={620} className="figure">
          {formatMoney({ minor, currency })}
        </Text>
        <Text size="xs" c="dimmed">
          {formatCadence(subscription.cadence)}
        </Text>
      </Fact>
      <Fact label={t("common.balance")}>
        <Balance of={subscription} inherit fw={620} even={t("common.nothingOwed")} />
        {subscription.overpaid_minor > 0 && (
          <Text size="xs" c="var(--warning)" className="figure">
            {t("subscription.overpaid", {
              amount: formatMoney({ minor: subscription.overpaid_minor, currency }),
            })}
          </Text>
        )}
        {subscription.overdue_since && (
          <Text size="xs" c="dimmed">
            {t("subscription.overdueSince", { date: formatDate(subscription.overdue_since, zone) })}
          </Text>
        )}
      </Fact>
      <Fact label={t("common.paidUntil")}>
        {subscription.paid_until && formatDay(subscription.paid_until)}
      </Fact>
      <Fact label={t("subscription.facts.next")}>
        <div className="sentence">
          {subscription.charge_late
            ? t("common.dueNow")
            : next
              ? formatNearTime(next, { now, zone })
              : t("common.none")}
        </div>
      </Fact>
      <Fact label={t("subscription.facts.instrument")}>
        {instrument
          ? describeInstrument(instrument)
          : t(subscription.hosted ? "hosted.heldByProvider" : "common.none")}
        {trouble && (
          <Text size="xs" c="var(--bad)">
            {trouble}
          </Text>
        )}
        <Text size="xs" c="dimmed">
          {subscription.account}
        </Text>
      </Fact>
    </Facts>
  );
}

function Details({ subscription }: Props): ReactNode {
  const { hosted } = subscription;
  return (
    <Facts>
      <Fact label={t("subscription.facts.ends")}>{formatEnding(subscription.ending)}</Fact>
      <Fact label={t("subscription.facts.retries")}>
        {!hosted?.adopted && formatRetries(subscription.retry_policy)}
      </Fact>
      <Fact label={t("subscription.facts.afterRetries")}>
        {!hosted &&
          t(`subscription.facts.${subscription.keep_billing ? "keepBilling" : "stopBilling"}`)}
      </Fact>
      <Fact label={t("reservations.options.preAuthorise")}>
        {subscription.card_options &&
          t(`reservations.options.modes.${subscription.card_options.pre_authorise}`)}
      </Fact>
      <Fact label={t("reservations.options.statement")}>
        {subscription.card_options?.statement_text}
      </Fact>
      <Fact label={t("subscription.facts.runner")}>
        {t(`subscription.facts.${subscription.runner}`)}
      </Fact>
      <Fact label={t("hosted.providerId")}>
        {hosted?.provider_id && <Copyable value={hosted.provider_id} />}
      </Fact>
      <Fact label={t("hosted.rawStatus")}>{hosted?.raw_status}</Fact>
      <Fact label={t("subscription.facts.zone")}>{subscription.schedule_timezone}</Fact>
      <Fact label={t("subscription.facts.reference")}>
        <Copyable value={subscription.reference} />
      </Fact>
      <Fact label={t("subscription.facts.id")}>
        <Copyable value={subscription.id} />
      </Fact>
    </Facts>
  );
}
