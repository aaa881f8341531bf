import type { AttentionItem } from "@/bindings/AttentionItem";
import type { SubscriptionProblem } from "@/bindings/SubscriptionProblem";
import { RowLink, TwoLines } from "@/components/Cells";
import { Pill } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { nameCharge } from "@/features/iterations/charge";
import { IterationActions } from "@/features/iterations/IterationActions";
import { explain, iterationLooks, outlook } from "@/features/iterations/state";
import { formatNearDay } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { ReviewButton } from "./ReviewButton";

export function chargeColumns(now: string): Column<AttentionItem>[] {
  return [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 2.1fr)",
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
      cell: (item) => <span className="figure">{nameCharge(item).amount}</span>,
    },
    {
      title: t("attention.columns.state"),
      width: "110px",
      cell: ({ kind }) => <Pill look={iterationLooks[kind]}>{t(`iterations.state.${kind}`)}</Pill>,
    },
    {
      title: t("attention.columns.why"),
      width: "minmax(0, 3fr)",
      cell: ({ subscription, iteration }) => (
        <TwoLines
          wrap
          top={explain(iteration)}
          bottom={outlook(iteration, { now, zone: subscription.timezone })}
        />
      ),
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

export function problemColumns(): Column<SubscriptionProblem>[] {
  return [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ id, name, reference }) => (
        <TwoLines
          top={<RowLink href={`/subscriptions/${id}`}>{name}</RowLink>}
          bottom={reference}
        />
      ),
    },
    {
      title: t("attention.columns.why"),
      width: "minmax(0, 3fr)",
      cell: ({ problem }) => <TwoLines wrap top={say(problem)} />,
    },
  ];
}
