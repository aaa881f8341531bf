import { Paper } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import type { AttemptView } from "@/bindings/AttemptView";
import { Dialog } from "@/components/Dialog";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { Finding } from "@/components/Finding";
import { Notice } from "@/components/Notice";
import { useProvider } from "@/features/accounts/useProvider";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

import { type Charge, nameCharge } from "./charge";

/** A person's word on an attempt whose result was lost. Neither answer is chosen for them. */
export function SettleDialog({ attempt, ...charge }: Charge & { attempt: AttemptView }): ReactNode {
  const { subscription, iteration } = charge;
  const [answer, setAnswer] = useState<string | null>(null);
  const provider = useProvider(subscription.provider)?.title ?? subscription.account;
  const words = nameCharge(charge, attempt.amount_minor);
  const hosted = subscription.runner === "provider";
  const zone = subscription.timezone;
  async function settle(): Promise<void> {
    if (answer === null) throw new Error(t("iterations.settle.choose"));
    await call("settle_attempt", {
      subscription: subscription.id,
      iteration: iteration.number,
      attempt: attempt.number,
      charged: answer === "charged",
    });
  }
  return (
    <Dialog
      title={t("iterations.settle.title", words)}
      confirm={t("iterations.settle.confirm")}
      success={t("iterations.settle.done")}
      size={520}
      action={settle}
    >
      {t(hosted ? "hosted.settleAttempt" : "iterations.settle.body", { provider })}
      <Paper withBorder p="sm" bg="var(--surface)">
        <Facts>
          <Fact label={t("iterations.attempt.amount")}>{words.amount}</Fact>
          <Fact label={t("iterations.attempt.sent")}>
            {t("iterations.attempt.inZone", {
              time: formatDateTime(attempt.started_at, zone),
              zone,
            })}
          </Fact>
          <Fact label={t("iterations.attempt.reference")}>
            {!hosted && <Copyable value={attempt.reference} />}
          </Fact>
          <Fact label={t("iterations.attempt.providerId")}>
            {attempt.provider_id && <Copyable value={attempt.provider_id} />}
          </Fact>
        </Facts>
      </Paper>
      {attempt.pre_authorised && <Notice tone="warning">{t("reservations.unknown")}</Notice>}
      <Finding
        value={answer}
        onChange={setAnswer}
        answers={(["charged", "notCharged"] as const).map((value) => ({
          value,
          label: t(`iterations.settle.${value}`),
          hint: t(
            hosted && value === "notCharged"
              ? "hosted.notChargedHint"
              : `iterations.settle.${value}Hint`,
          ),
        }))}
      />
    </Dialog>
  );
}
