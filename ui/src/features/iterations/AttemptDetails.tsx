import { Group, Title } from "@mantine/core";
import type { ReactNode } from "react";

import type { AttemptView } from "@/bindings/AttemptView";
import type { Currency } from "@/bindings/Currency";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { describeInstrument } from "@/features/instruments/describe";
import { PaymentRefundButtons } from "@/features/refunds/RefundLines";
import { formatDateTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

export function AttemptDetails({
  attempt,
  currency,
  zone,
}: {
  attempt: AttemptView;
  currency: Currency;
  zone: string;
}): ReactNode {
  const { number, reason, code, note, instrument, provider_id } = attempt;
  const time = (at: string | null): ReactNode => at && formatDateTime(at, zone);
  return (
    <>
      <Title order={3} mb={8}>
        {t("iterations.attempt.title", {
          number,
          status: t(`common.attemptStatus.${attempt.status}`),
        })}
      </Title>
      <Group align="flex-start" gap={32} wrap="nowrap">
        <Facts>
          <Fact label={t("iterations.attempt.amount")}>
            {formatMoney({ minor: attempt.amount_minor, currency })}
          </Fact>
          <Fact label={t("iterations.attempt.sent")}>{time(attempt.started_at)}</Fact>
          <Fact label={t("iterations.attempt.answered")}>{time(attempt.finished_at)}</Fact>
          <Fact label={t("iterations.attempt.nextCheck")}>{time(attempt.check_at)}</Fact>
          <Fact label={t("iterations.attempt.startedBy")}>
            {t(`iterations.trigger.${attempt.trigger}`)}
          </Fact>
          <Fact label={t("iterations.attempt.instrument")}>
            {instrument && describeInstrument(instrument)}
          </Fact>
        </Facts>
        <div style={{ flex: 1 }}>
          <Facts>
            <Fact label={t("iterations.attempt.reason")}>
              {reason && t(`common.reason.${reason}`)}
            </Fact>
            <Fact label={t("iterations.attempt.note")}>{note && say(note)}</Fact>
            <Fact label={t("iterations.attempt.code")}>{code && <Copyable value={code} />}</Fact>
            <Fact label={t("iterations.attempt.providerId")}>
              {provider_id && <Copyable value={provider_id} />}
            </Fact>
            <Fact label={t("iterations.attempt.reference")}>
              <Copyable value={attempt.reference} />
            </Fact>
          </Facts>
        </div>
      </Group>
      {attempt.status === "correct" && <PaymentRefundButtons payment={attempt.reference} />}
    </>
  );
}
