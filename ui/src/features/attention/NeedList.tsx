import { Group } from "@mantine/core";
import { Check, Copy, TriangleAlert, Undo2, X } from "lucide-react";
import type { ReactNode } from "react";
import { navigate } from "wouter/use-browser-location";

import { useRead } from "@/backend/queries";
import { usePages } from "@/backend/usePages";
import type { NeedDetails } from "@/bindings/NeedDetails";
import type { NeedKind } from "@/bindings/NeedKind";
import type { SubscriptionProblemKind } from "@/bindings/SubscriptionProblemKind";
import { ActionButton } from "@/components/ActionButton";
import { RowLink, TwoLines } from "@/components/Cells";
import { PagedTable } from "@/components/PagedTable";
import { Loaded } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import { type Column, VirtualTable } from "@/components/VirtualTable";
import { nameCharge } from "@/features/iterations/charge";
import { IterationActions } from "@/features/iterations/IterationActions";
import { explain, iterationLooks } from "@/features/iterations/state";
import { paymentMoney, PaymentPill } from "@/features/payments/describe";
import { RefundAction } from "@/features/refunds/RefundAction";
import { RefundPill } from "@/features/refunds/RefundLines";
import { explainRefund, refundAmount } from "@/features/refunds/state";
import { ProblemAction } from "@/features/subscription/ProblemAction";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";
import { paymentHref, receivedHref } from "@/links";

const problemLooks: Record<SubscriptionProblemKind, Look> = {
  stopped: { tone: "bad", icon: X },
  unusable: { tone: "bad", icon: X },
  rejected: { tone: "bad", icon: X },
  foreseen: { tone: "warning", icon: TriangleAlert },
  stray_payment: { tone: "warning", icon: Undo2 },
  duplicate: { tone: "warning", icon: Copy },
  resumable: { tone: "info", icon: Check },
};

/** A person, a sum and the next step, whatever the item is about. */
interface Line {
  key: string;
  name: string;
  /** Tells apart one payer’s subscriptions. */
  reference?: string;
  href: string;
  amount?: string;
  pill: ReactNode;
  why?: string;
  action: ReactNode;
}

function linesOf({ details: { about, item } }: { details: NeedDetails }): Line[] {
  switch (about) {
    case "charge": {
      const { kind, subscription, iteration } = item;
      return [
        {
          key: `${subscription.id} ${iteration.number}`,
          href: `/subscriptions/${subscription.id}`,
          ...nameCharge(item, item.at_stake_minor),
          pill: <Pill look={iterationLooks[kind]}>{t(`iterations.state.${kind}`)}</Pill>,
          why: explain(item),
          action: <IterationActions subscription={subscription} iteration={iteration} />,
        },
      ];
    }
    case "subscription":
      return [
        {
          key: item.payment ?? `${item.id} ${item.kind}`,
          name: item.name,
          reference: item.reference,
          href: `/subscriptions/${item.id}`,
          amount: item.credit ? formatMoney(item.credit) : undefined,
          pill: <Pill look={problemLooks[item.kind]}>{t(`attention.problem.${item.kind}`)}</Pill>,
          why: say(item.problem),
          action: <ProblemAction problem={item} />,
        },
      ];
    case "refund":
      return [
        {
          key: `${item.payment}/${item.number}`,
          name: item.name,
          href: receivedHref(item.payment),
          amount: refundAmount(item),
          pill: <RefundPill refund={item} />,
          why: explainRefund(item),
          action: <RefundAction refund={item} />,
        },
      ];
    case "payment": {
      const href = paymentHref(item.id);
      const settle = { label: t("iterations.settle.action"), run: () => navigate(href) };
      return [
        {
          key: item.id,
          name: item.payer.name,
          href,
          amount: paymentMoney(item),
          pill: <PaymentPill payment={item} />,
          why: t("attention.unknownRequest", item),
          action: <ActionButton size="xs" miw={80} action={settle} />,
        },
      ];
    }
    // These name no payer, and are notices.
    case "account":
    case "awaiting_payers":
      return [];
  }
}

function columns(lines: Line[] = []): Column<Line>[] {
  const priced = lines.some((line) => line.amount);
  return [
    {
      title: t("attention.columns.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ href, name, reference }) => (
        <TwoLines top={<RowLink href={href}>{name}</RowLink>} bottom={reference} />
      ),
    },
    {
      title: t("attention.columns.amount"),
      untitled: !priced,
      width: priced ? "96px" : "0",
      right: true,
      cell: ({ amount }) => <span className="figure">{amount}</span>,
    },
    {
      title: t("attention.columns.why"),
      width: "minmax(0, 2.8fr)",
      cell: ({ pill, why }) => (
        <>
          {pill} {why}
        </>
      ),
    },
    {
      title: t("attention.columns.actions"),
      untitled: true,
      width: "162px",
      cell: ({ action }) => <Group justify="flex-end">{action}</Group>,
    },
  ];
}

interface Props {
  label: string;
  kinds: NeedKind[];
}

/** Every item of these kinds. */
export function NeedList({ label, kinds }: Props): ReactNode {
  const pages = usePages("list_needs", { kinds });
  const data = pages.data && { ...pages.data, rows: pages.data.rows.flatMap(linesOf) };
  return (
    <PagedTable
      pages={{ ...pages, data }}
      label={label}
      columns={columns(data?.rows)}
      rowKey={(line) => line.key}
      empty={null}
    />
  );
}

/** The most urgent few, for a page that has more below them. */
export function FirstNeeds({ label, kinds, most }: Props & { most: number }): ReactNode {
  return (
    <Loaded query={useRead("list_needs", { kinds })}>
      {({ items }) => {
        const lines = items.slice(0, most).flatMap(linesOf);
        return (
          <VirtualTable
            flow
            label={label}
            columns={columns(lines)}
            rows={lines}
            rowKey={(line) => line.key}
            rowHeight={40}
          />
        );
      }}
    </Loaded>
  );
}
