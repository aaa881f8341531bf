import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { AttentionItem } from "@/bindings/AttentionItem";
import { RowLink, TwoLines } from "@/components/Cells";
import { Pill } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { nameCharge } from "@/features/iterations/charge";
import { IterationActions } from "@/features/iterations/IterationActions";
import { explain, iterationLooks, outlook, paidInPart } from "@/features/iterations/state";
import { formatNearDay } from "@/format/dates";
import { t } from "@/i18n";

import { ReviewButton } from "./ReviewButton";

export function chargeColumns(now: string): Column<AttentionItem>[] {
  return [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 1.7fr)",
      cell: ({ subscription: { id, name, timezone: zone }, iteration: { number, due_at } }) => (
        <TwoLines
          top={<RowLink href={`/subscriptions/${id}`}>{name}</RowLink>}
          bottom={t("attention.charge", { number, day: formatNearDay(due_at, { now, zone }) })}
        />
      ),
    },
    {
      title: t("attention.columns.amount"),
      width: "100px",
      right: true,
      cell: (item) => (
        <span className="figure">{nameCharge(item, item.at_stake_minor).amount}</span>
      ),
    },
    {
      title: t("attention.columns.why"),
      width: "minmax(0, 3fr)",
      cell: (item) => <Story item={item} now={now} />,
    },
    {
      title: t("attention.review.note"),
      untitled: true,
      width: "28px",
      cell: (item) => <ReviewButton item={item} />,
    },
    {
      title: t("attention.columns.actions"),
      untitled: true,
      width: "116px",
      cell: ({ subscription, iteration }) => (
        <IterationActions subscription={subscription} iteration={iteration} />
      ),
    },
  ];
}

function Story({ item, now }: { item: AttentionItem; now: string }): ReactNode {
  const { kind, subscription, iteration, review } = item;
  const untouched = !iteration.retry_requested && iteration.attempts.at(-1)?.trigger !== "manual";
  const stopped =
    subscription.status === "failed" && (kind === "unpaid" || kind === "held") && untouched;
  return (
    <>
      <div>{[explain(item), paidInPart(item)].filter(Boolean).join(" · ")}</div>
      <Group gap="0 6px" mt={2}>
        <Pill look={iterationLooks[kind]}>{t(`iterations.state.${kind}`)}</Pill>
        <Text size="xs" c="dimmed">
          {stopped
            ? t("attention.stopped")
            : outlook(iteration, { now, zone: subscription.timezone })}
        </Text>
      </Group>
      {review.note && (
        <Text size="xs" fs="italic" lineClamp={2} mt={2}>
          {review.note}
        </Text>
      )}
    </>
  );
}
