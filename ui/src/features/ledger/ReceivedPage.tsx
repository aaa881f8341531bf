import { Anchor, Box, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useParams } from "wouter";

import { useRead } from "@/backend/queries";
import type { ReceivedPayment } from "@/bindings/ReceivedPayment";
import { type Action, ActionButton, ActionMenu } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page, Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { Sum, Sums } from "@/components/Sums";
import { PaymentRefundList, useRefundActions } from "@/features/refunds/RefundLines";
import { formatDate, formatDateTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";
import { payerHref, paymentHref } from "@/links";

import { ReceivedAmount, ReceivedPill } from "./describe";
import { overpaymentActions } from "./OverpaymentDialog";
import { CreditHandledDialog, UndoPaymentDialog } from "./paymentDialogs";

interface Props {
  payment: ReceivedPayment;
}

/** One payment that arrived, and what became of it. */
export function ReceivedPage(): ReactNode {
  const query = useRead("show_received", { payment: useParams<{ id: string }>().id });
  const shown = query.error ? undefined : query.data;
  return (
    <Page
      parent={{ href: "/payments", label: t("ledger.title") }}
      title={shown?.name ?? t("ledger.one")}
      badge={shown && <ReceivedPill payment={shown} />}
      subtitle={shown && link(payerHref({ id: shown.payer }), t("payers.open"))}
      actions={shown?.status === "received" && <Actions payment={shown} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            {payment.status !== "received" && (
              <Notice tone={payment.status === "undone" ? "neutral" : "bad"}>
                {t(`ledger.void.${payment.status}`)}
              </Notice>
            )}
            <Summary payment={payment} />
            {payment.status === "received" && <Parts payment={payment} />}
            {payment.source !== "person" && <PaymentRefundList payment={payment.id} />}
            <Details payment={payment} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function link(href: string, text: string): ReactNode {
  return (
    <Anchor inherit component={Link} href={href}>
      {text}
    </Anchor>
  );
}

function Actions({ payment }: Props): ReactNode {
  const show = useDialog();
  const { id, name, source, subscription, iteration, currency } = payment;
  const { credit_minor: credit, set_aside_minor: overpaid } = payment;
  const recorded = source === "person";
  const [refund, ...check] = useRefundActions(recorded ? null : id, overpaid || credit);
  const undo: Action = {
    label: t("ledger.undo.action"),
    run: () => show(<UndoPaymentDialog payment={id} />),
  };
  const buttons = recorded ? [undo] : refund ? [refund] : [];
  if (subscription && credit > 0) {
    const run = (): void =>
      show(<CreditHandledDialog payment={id} name={name} credit={{ minor: credit, currency }} />);
    buttons.unshift({ label: t("ledger.handled.action"), run });
  }
  const more = [...check];
  if (subscription && iteration && overpaid > 0) {
    const amount = formatMoney({ minor: overpaid, currency });
    more.unshift(
      ...overpaymentActions({ target: { subscription, iteration }, name, amount }, show),
    );
  }
  return (
    <>
      {buttons.map((action) => (
        <ActionButton key={action.label} action={action} />
      ))}
      {more.length > 0 && <ActionMenu label={t("subscription.more")} actions={more} />}
    </>
  );
}

function Summary({ payment }: Props): ReactNode {
  const { source, received_at, account_timezone: zone, subscription, reference } = payment;
  // A person gives only the day.
  const format = source === "person" ? formatDate : formatDateTime;
  return (
    <Facts across>
      <Fact label={t("ledger.amount")}>
        <Text inherit fw={620}>
          <ReceivedAmount payment={payment} />
        </Text>
      </Fact>
      <Fact label={t("ledger.paidBy")}>{t(`ledger.method.${payment.method}`)}</Fact>
      <Fact label={t("ledger.record.date")}>{format(received_at, zone)}</Fact>
      <Fact label={t("subscription.title")}>
        {subscription && link(`/subscriptions/${subscription}`, reference ?? subscription)}
      </Fact>
      <Fact label={t("subscription.facts.account")}>{payment.account}</Fact>
    </Facts>
  );
}

function Parts({ payment }: Props): ReactNode {
  const { subscription, allocations, currency } = payment;
  if (!subscription) return null;
  const money = (minor: number): ReactNode => minor > 0 && formatMoney({ minor, currency });
  return (
    <Section title={t("ledger.parts.title")}>
      <Box maw={440}>
        <Sums>
          {allocations.map(({ iteration: number, amount_minor }) => (
            <Sum
              key={number}
              label={link(`/subscriptions/${subscription}`, t("ledger.charge", { number }))}
            >
              {money(amount_minor)}
            </Sum>
          ))}
          <Sum label={t("ledger.parts.credit")}>{money(payment.credit_minor)}</Sum>
          <Sum label={t("ledger.parts.setAside")}>{money(payment.set_aside_minor)}</Sum>
          <Sum label={t("ledger.parts.handled")}>{money(payment.handled_minor)}</Sum>
          <Sum label={t("ledger.parts.givenBack")}>{money(payment.given_back_minor)}</Sum>
          <Sum total label={t("ledger.total")}>
            {money(payment.amount_minor)}
          </Sum>
        </Sums>
      </Box>
    </Section>
  );
}

function Details({ payment: { id, source, note, provider_id } }: Props): ReactNode {
  const origin = t(`ledger.origin.${source}`);
  return (
    <Section title={t("subscription.tabs.details")}>
      <Facts>
        <Fact label={t("ledger.note")}>{note && <span className="typed">{note}</span>}</Fact>
        <Fact label={t("ledger.source")}>
          {source === "one_off" ? link(paymentHref(id), origin) : origin}
        </Fact>
        <Fact label={t("iterations.attempt.providerId")}>
          {provider_id && <Copyable value={provider_id} />}
        </Fact>
        <Fact label={t("subscription.facts.id")}>
          <Copyable value={id} />
        </Fact>
      </Facts>
    </Section>
  );
}
