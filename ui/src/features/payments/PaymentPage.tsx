import { Anchor, Button, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useParams } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { PaymentRow } from "@/bindings/PaymentRow";
import { ActionButton, whyNot } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { LinkWithQr } from "@/components/LinkWithQr";
import { Notice } from "@/components/Notice";
import { Page } from "@/components/Page";
import { Loaded } from "@/components/States";
import { PaymentRefundButtons, PaymentRefundList } from "@/features/refunds/RefundLines";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";
import { aliasHref, payerHref, receivedHref } from "@/links";

import { paymentMoney, PaymentPill, paymentTrouble } from "./describe";
import { useAsking } from "./useAsking";
import { WaitingHint } from "./WaitingHint";

interface Props {
  payment: PaymentRow;
}

const decisions = {
  cancel: (payment: string) => call("cancel_payment", { payment }),
  fee: (payment: string) => call("mark_payment_as_fee", { payment }),
  retain: (payment: string) => call("mark_credit_handled", { payment }),
  charged: (payment: string) => call("settle_payment", { payment, charged: true }),
  notCharged: (payment: string) => call("settle_payment", { payment, charged: false }),
};

export function PaymentPage(): ReactNode {
  const target = { payment: useParams<{ id: string }>().id };
  const query = useRead("show_payment", target);
  const shown = query.error ? undefined : query.data;
  useAsking(shown?.status === "pending" && !shown.link, () => call("refresh_payment", target));
  return (
    <Page
      parent={{ href: "/blik?tab=payments", label: t("payments.title") }}
      title={shown?.payer.name ?? t("payments.one")}
      badge={shown && <PaymentPill payment={shown} />}
      subtitle={shown && `${shown.description} · ${shown.account}`}
      actions={shown && <Actions payment={shown} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            <Progress payment={payment} />
            <Details payment={payment} />
            {payment.status === "correct" && (
              <>
                <PaymentRefundList payment={payment.id} />
                <PaymentRefundButtons payment={payment.id} />
              </>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Decide({ payment, what }: Props & { what: keyof typeof decisions }): ReactNode {
  const show = useDialog();
  const label = t(`payments.actions.${what}`);
  const words = { name: payment.payer.name, amount: paymentMoney(payment) };
  const dialog = (
    <Dialog<unknown>
      title={t(`payments.ask.${what}`, words)}
      confirm={label}
      dismiss={t("payments.keep")}
      danger={what === "cancel"}
      action={() => decisions[what](payment.id)}
    >
      {t(`payments.consequence.${what}`)}
    </Dialog>
  );
  const refusal = what === "cancel" ? whyNot(payment.cancel) : undefined;
  return <ActionButton action={{ label, refusal, run: () => show(dialog) }} />;
}

function Actions({ payment }: Props): ReactNode {
  const task = useTask(reportFailure);
  const refresh = (): void => task.run(() => call("refresh_payment", { payment: payment.id }));
  return (
    <>
      {payment.status !== "correct" && (
        <Button variant="default" loading={task.busy} onClick={refresh}>
          {t("payments.actions.refresh")}
        </Button>
      )}
      {payment.status === "pending" && <Decide payment={payment} what="cancel" />}
      {payment.claimable && <Decide payment={payment} what="fee" />}
      {payment.stray && <Decide payment={payment} what="retain" />}
    </>
  );
}

function Progress({ payment }: Props): ReactNode {
  const trouble = paymentTrouble(payment);
  if (payment.link) {
    return <LinkWithQr link={payment.link}>{t("payments.link")}</LinkWithQr>;
  }
  if (payment.status === "pending") return <WaitingHint />;
  if (payment.status !== "unknown") return trouble && <Notice tone="bad">{trouble}</Notice>;
  return (
    <Notice tone="warning" title={t("payments.unknown")}>
      {trouble} {t("payments.unknownHint")}
      <Group gap={8} mt={8}>
        <Decide payment={payment} what="charged" />
        <Decide payment={payment} what="notCharged" />
      </Group>
    </Notice>
  );
}

function Details({ payment }: Props): ReactNode {
  const { payer, subscription, iteration, instrument, method, timezone } = payment;
  const link = (href: string, text: string): ReactNode => (
    <Anchor inherit component={Link} href={href}>
      {text}
    </Anchor>
  );
  return (
    <>
      <Facts across>
        <Fact label={t("payments.facts.amount")}>
          <strong className="figure">{paymentMoney(payment)}</strong>
        </Fact>
        <Fact label={t("payments.facts.what")}>{t(`payments.purpose.${payment.purpose}`)}</Fact>
        <Fact label={t("payments.facts.method")}>{t(`payments.method.${method}`)}</Fact>
        <Fact label={t("payments.facts.started")}>
          {formatDateTime(payment.created_at, timezone)}
        </Fact>
        <Fact label={t("payments.facts.deadline")}>
          {payment.status === "pending" && formatDateTime(payment.deadline, timezone)}
        </Fact>
      </Facts>
      <Facts>
        <Fact label={t("payments.facts.payer")}>{link(payerHref(payer), payer.email)}</Fact>
        <Fact label={t("ledger.one")}>
          {payment.status === "correct" &&
            link(receivedHref(payment.id), t("payments.openReceived"))}
        </Fact>
        <Fact label={t("payments.facts.taxId")}>{payment.tax_id}</Fact>
        <Fact label={t("payments.facts.settles")}>
          {subscription && iteration
            ? link(`/subscriptions/${subscription}`, t("payments.charge", { number: iteration }))
            : payment.claimable && t("payments.claimable")}
        </Fact>
        <Fact label={t("payments.facts.instrument")}>
          {instrument && method !== "card" && link(aliasHref(instrument), t("payments.openAlias"))}
        </Fact>
        <Fact label={t("payments.facts.reference")}>
          <Copyable value={payment.id} />
        </Fact>
        <Fact label={t("payments.facts.providerId")}>
          {payment.provider_id && <Copyable value={payment.provider_id} />}
        </Fact>
        <Fact label={t("payments.facts.code")}>{payment.code}</Fact>
      </Facts>
    </>
  );
}
