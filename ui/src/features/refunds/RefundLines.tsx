import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { RefundView } from "@/bindings/RefundView";
import { ActionButton, whyNot } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { Pill } from "@/components/Status";
import { formatDayAndMonth } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { RefundAction } from "./RefundAction";
import { RefundDialog } from "./RefundDialog";
import { refundAmount, refundLooks } from "./state";

export function RefundPill({ refund: { kind, status } }: { refund: RefundView }): ReactNode {
  return <Pill look={refundLooks[kind][status]}>{t(`refunds.state.${kind}.${status}`)}</Pill>;
}

function Line({ refund }: { refund: RefundView }): ReactNode {
  const { kind, found, note, finished_at, started_at, timezone } = refund;
  const day = formatDayAndMonth(finished_at ?? started_at, timezone);
  const remark = note ? say(note) : found && kind === "refund" && t("refunds.why.found");
  return (
    <Group gap={6} w="100%" style={{ rowGap: 0 }}>
      <RefundPill refund={refund} />
      <span className="figure">{t("refunds.line", { amount: refundAmount(refund), day })}</span>
      {remark && (
        <Text span inherit c="dimmed">
          {remark}
        </Text>
      )}
      <RefundAction refund={refund} />
    </Group>
  );
}

/** What has gone back from one iteration, for its row of the timeline. */
export function IterationRefunds(props: { subscription: string; iteration: number }): ReactNode {
  const refunds = useRead("subscription_refunds", { subscription: props.subscription }).data;
  return refunds
    ?.filter((refund) => refund.iteration === props.iteration)
    .map((refund) => <Line key={`${refund.payment}/${refund.number}`} refund={refund} />);
}

interface PaymentProps {
  payment: string;
  /** Also show its refunds, where no timeline does. */
  listed?: boolean;
}

/** The refund buttons of an attempt or another payment that was taken. */
export function PaymentRefundButtons({ payment, listed }: PaymentProps): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const paid = useRead("payment_refunds", { payment }).data;
  if (!paid) return null;
  const refund = {
    label: t("refunds.action"),
    refusal: whyNot(paid.refund),
    run: (): void => show(<RefundDialog payment={payment} />),
  };
  const check = (): void =>
    task.run(
      () => call("check_refunds", { payment }),
      () => reportSuccess(t("refunds.checked")),
    );
  return (
    <Stack gap={6} mt={10} fz="xs">
      {listed && paid.refunds.map((it) => <Line key={it.number} refund={it} />)}
      <Group gap={8}>
        <ActionButton size="xs" action={refund} />
        {paid.checkable && (
          <ActionButton
            size="xs"
            variant="subtle"
            loading={task.busy}
            action={{ label: t("refunds.check"), run: check }}
          />
        )}
      </Group>
    </Stack>
  );
}
