import { Button, Group, Paper, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { InstrumentRow } from "@/bindings/InstrumentRow";
import { Notice } from "@/components/Notice";
import { Loaded } from "@/components/States";
import { Pill } from "@/components/Status";
import { instrumentLooks } from "@/features/instruments/looks";
import { paymentMoney, PaymentPill, paymentTrouble } from "@/features/payments/describe";
import { useAsking } from "@/features/payments/useAsking";
import { WaitingHint } from "@/features/payments/WaitingHint";
import { say } from "@/format/say";
import { t } from "@/i18n";
import { aliasHref, subscribeHref } from "@/links";

interface Props {
  instrument: string;
  /** Goes back to the form. `paid` says that the first payment must not be taken again. */
  again: (paid: boolean) => void;
}

/** An invitation until it is answered: the payment and the alias each have their own result. */
export function Waiting({ instrument, again }: Props): ReactNode {
  const query = useRead("show_instrument", { instrument });
  useAsking(query.data?.status === "pending", () => call("refresh_blik_alias", { instrument }));
  return <Loaded query={query}>{(alias) => <Results alias={alias} again={again} />}</Loaded>;
}

function Results({ alias, again }: { alias: InstrumentRow; again: Props["again"] }): ReactNode {
  const { status, payment, mandate, note } = alias;
  const heading = status === "pending" ? "title" : status === "active" ? "done" : "failed";
  const unpaid = !payment || payment.status === "failed" || payment.status === "canceled";
  return (
    <Stack gap="md" maw={560} role="status">
      <Title order={2}>{t(`blik.waiting.${heading}`, { name: alias.payer.name })}</Title>
      {status === "pending" && <WaitingHint />}
      {payment && (
        <Result
          title={t("blik.waiting.payment", { amount: paymentMoney(payment) })}
          detail={paymentTrouble(payment)}
          pill={<PaymentPill payment={payment} />}
        />
      )}
      <Result
        title={t(mandate ? "blik.waiting.mandate" : "blik.waiting.oneClick")}
        detail={note ? say(note) : alias.label}
        pill={<Pill look={instrumentLooks[status]}>{t(`blik.waiting.status.${status}`)}</Pill>}
      />
      {heading === "failed" && payment?.status === "correct" && (
        <Notice tone="warning">{t("blik.waiting.paidAnyway")}</Notice>
      )}
      <Group gap={8}>
        {heading === "failed" && (
          <Button onClick={() => again(!unpaid)}>{t("blik.register.again")}</Button>
        )}
        {status === "active" && mandate && alias.subscriptions.length === 0 && (
          <Button component={Link} href={subscribeHref(alias)}>
            {t("blik.alias.subscribe")}
          </Button>
        )}
        <Button component={Link} href={aliasHref(alias.id)} variant="default">
          {t("blik.register.show")}
        </Button>
      </Group>
    </Stack>
  );
}

function Result(props: { title: string; detail?: string | null; pill: ReactNode }): ReactNode {
  return (
    <Paper component="section" withBorder p="sm" radius={10}>
      <Group justify="space-between" wrap="nowrap">
        <div>
          <Text size="sm" fw={600}>
            {props.title}
          </Text>
          <Text size="sm" c="dimmed">
            {props.detail}
          </Text>
        </div>
        {props.pill}
      </Group>
    </Paper>
  );
}
