import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { RefundView } from "@/bindings/RefundView";
import { type Action, ActionButton, whyNot } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { Section } from "@/components/Page";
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

/** The refunds of one payment, where no timeline shows them. */
export function PaymentRefundList({ payment }: { payment: string }): ReactNode {
  const refunds = useRead("payment_refunds", { payment }).data?.refunds ?? [];
  if (refunds.length === 0) return null;
  return (
    <Section title={t("refunds.tab")}>
      {refunds.map((it) => (
        <Line key={it.number} refund={it} />
      ))}
    </Section>
  );
}

/** Refund, then Check where the provider can be asked. None until the payment has been read. */
export function useRefundActions(payment: string | null, surplus?: number): Action[] {
  const show = useDialog();
  const task = useTask(reportFailure);
  const target = { payment: payment ?? "" };
  const paid = useRead("payment_refunds", target, { enabled: payment !== null }).data;
  if (!paid) return [];
  const refund: Action = {
    label: t("refunds.action"),
    refusal: whyNot(paid.refund),
    run: () => show(<RefundDialog {...target} surplus={surplus} />),
  };
  const check: Action = {
    label: t("refunds.check"),
    busy: task.busy,
    run: () =>
      task.run(
        () => call("check_refunds", target),
        () => reportSuccess(t("refunds.checked")),
      ),
  };
  return paid.checkable ? [refund, check] : [refund];
}

/** The refund buttons of an attempt or another payment that was taken. */
export function PaymentRefundButtons({ payment }: { payment: string }): ReactNode {
  const [refund, check] = useRefundActions(payment);
  if (!refund) return null;
  return (
    <Group gap={8} mt={10}>
      <ActionButton size="xs" action={refund} />
      {check && <ActionButton size="xs" variant="subtle" action={check} />}
    </Group>
  );
}
