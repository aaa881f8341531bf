import { Anchor, Button, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useParams } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { InstrumentRow } from "@/bindings/InstrumentRow";
import { useDialog } from "@/components/Dialog";
import { Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page } from "@/components/Page";
import { Loaded } from "@/components/States";
import { SubscriptionPill } from "@/components/Status";
import { PayerRequests } from "@/features/payments/PayerHoldings";
import { WaitingHint } from "@/features/payments/WaitingHint";
import { formatDate, formatNearTime } from "@/format/dates";
import { zloty } from "@/format/money";
import { say } from "@/format/say";
import { formatCadence } from "@/format/schedule";
import { t } from "@/i18n";
import { payerHref, subscribeHref } from "@/links";

import { AliasPill, kindName, lastDay, Used } from "./columns";
import { ChooseDialog, OneClickDialog, RemoveDialog } from "./dialogs";

interface Props {
  alias: InstrumentRow;
}

export function AliasPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useRead("show_instrument", { instrument: id });
  const shown = query.error ? undefined : query.data;
  return (
    <Page
      parent={{ href: "/blik", label: t("blik.title") }}
      title={shown?.payer.name ?? t("blik.alias.title")}
      badge={shown && <AliasPill alias={shown} />}
      subtitle={shown && [shown.label, shown.account].filter(Boolean).join(" · ")}
      actions={shown && <Actions alias={shown} />}
    >
      <Loaded query={query}>
        {(alias) => (
          <>
            {alias.status === "pending" && <WaitingHint />}
            {alias.note && <Notice tone="warning">{say(alias.note)}</Notice>}
            <Alternatives alias={alias} />
            <Terms alias={alias} />
            <PayerRequests payer={alias.payer.id} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ alias }: Props): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const refresh = (): void =>
    task.run(
      () => call("refresh_blik_alias", { instrument: alias.id }),
      () => reportSuccess(t("blik.alias.refreshed")),
    );
  const active = alias.status === "active";
  return (
    <>
      <Button variant="default" loading={task.busy} onClick={refresh}>
        {t("blik.alias.refresh")}
      </Button>
      {(active || alias.status === "pending") && (
        <Button variant="default" onClick={() => show(<RemoveDialog alias={alias} />)}>
          {t("blik.alias.remove")}
        </Button>
      )}
      {active && alias.mandate && (
        <Button component={Link} href={subscribeHref(alias)}>
          {t("blik.alias.subscribe")}
        </Button>
      )}
      {active && !alias.mandate && (
        <Button onClick={() => show(<OneClickDialog alias={alias} />)}>
          {t("blik.pay.oneClick")}
        </Button>
      )}
    </>
  );
}

function Alternatives({ alias }: Props): ReactNode {
  const show = useDialog();
  if (alias.alternatives.length === 0) return null;
  return (
    <Notice tone="warning" title={t("blik.alias.chooseTitle")}>
      {t("blik.alias.chooseBody")}
      <Group gap={8} mt={8}>
        {alias.alternatives.map((name, choice) => (
          <Button
            key={choice}
            size="xs"
            variant="default"
            onClick={() => show(<ChooseDialog alias={alias} choice={choice} />)}
          >
            {t("blik.alias.choose", { name })}
          </Button>
        ))}
      </Group>
    </Notice>
  );
}

function Terms({ alias }: Props): ReactNode {
  const { now } = useStatus();
  const { mandate, timezone: zone, refreshed_at: refreshed, subscriptions } = alias;
  const single = mandate?.single_limit_minor;
  return (
    <>
      <Facts across>
        <Fact label={t("blik.facts.type")}>{kindName(alias)}</Fact>
        <Fact label={t("blik.facts.frequency")}>
          {mandate?.frequency && formatCadence({ kind: "every", ...mandate.frequency })}
        </Fact>
        <Fact label={t("blik.facts.single")}>{single && zloty(single)}</Fact>
        <Fact label={t("blik.facts.used")}>{mandate && <Used mandate={mandate} />}</Fact>
        <Fact label={t("blik.facts.starts")}>
          {mandate?.starts_at && formatDate(mandate.starts_at, zone)}
        </Fact>
        <Fact label={t("blik.facts.ends")}>{lastDay(alias)}</Fact>
      </Facts>
      <Facts>
        <Fact label={t("blik.facts.payer")}>
          <Anchor inherit component={Link} href={payerHref(alias.payer)}>
            {alias.payer.email}
          </Anchor>
        </Fact>
        <Fact label={t("blik.facts.subscriptions")}>
          {subscriptions.length === 0 && t("common.none")}
          {subscriptions.map(({ id, reference, status }) => (
            <Group key={id} gap={8}>
              <Anchor inherit component={Link} href={`/subscriptions/${id}`}>
                {reference}
              </Anchor>
              <SubscriptionPill status={status} />
            </Group>
          ))}
        </Fact>
        <Fact label={t("blik.facts.alias")}>{alias.masked}</Fact>
        <Fact label={t("blik.facts.refreshed")}>
          <div className="sentence">
            {refreshed ? formatNearTime(refreshed, { now, zone }) : t("blik.never")}
          </div>
        </Fact>
      </Facts>
    </>
  );
}
