import { Paper } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { RefundView } from "@/bindings/RefundView";
import { ActionButton } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { Finding } from "@/components/Finding";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

import { refundAmount } from "./state";

interface Props {
  refund: RefundView;
}

/** What a person can do about a refund that needs attention. */
export function RefundAction({ refund }: Props): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const { payment, number, status, unreviewed } = refund;
  if (status === "unknown") {
    const run = (): void => show(<SettleRefundDialog refund={refund} />);
    return <ActionButton size="xs" action={{ label: t("refunds.settle.action"), run }} />;
  }
  const run = (): void => task.run(() => call("mark_refund_reviewed", { payment, number }));
  return unreviewed && <ActionButton size="xs" action={{ label: t("refunds.review"), run }} />;
}

function SettleRefundDialog({ refund }: Props): ReactNode {
  const { payment, number, name, started_at, timezone: zone } = refund;
  const [answer, setAnswer] = useState<string | null>(null);
  async function settle(): Promise<void> {
    if (answer === null) throw new Error(t("refunds.settle.choose"));
    await call("settle_refund", { payment, number, refunded: answer === "refunded" });
  }
  return (
    <Dialog
      title={t("refunds.settle.title", { name, amount: refundAmount(refund) })}
      confirm={t("refunds.settle.confirm")}
      success={t("refunds.settle.done")}
      size={520}
      action={settle}
    >
      {t("refunds.settle.body")}
      <Paper withBorder p="sm" bg="var(--surface)">
        <Facts>
          <Fact label={t("iterations.attempt.reference")}>
            <Copyable value={payment} />
          </Fact>
          <Fact label={t("iterations.attempt.sent")}>
            {t("iterations.attempt.inZone", { time: formatDateTime(started_at, zone), zone })}
          </Fact>
        </Facts>
      </Paper>
      <Finding
        value={answer}
        onChange={setAnswer}
        answers={(["refunded", "notRefunded"] as const).map((value) => ({
          value,
          label: t(`refunds.settle.${value}`),
          hint: t(`refunds.settle.${value}Hint`),
        }))}
      />
    </Dialog>
  );
}
