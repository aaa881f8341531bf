import { Button } from "@mantine/core";
import { CalendarOff, ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";

import type { IterationView } from "@/bindings/IterationView";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { UpcomingDate } from "@/bindings/UpcomingDate";
import { useDialog } from "@/components/Dialog";
import { Empty } from "@/components/States";
import type { Look } from "@/components/Status";
import { AttemptDetails } from "@/features/iterations/AttemptDetails";
import { IterationActions } from "@/features/iterations/IterationActions";
import { explain, iterationLooks, iterationState, paidInPart } from "@/features/iterations/state";
import { UndoPaymentDialog } from "@/features/ledger/paymentDialogs";
import { IterationRefunds } from "@/features/refunds/RefundLines";
import { formatDate, isoDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { Attempts } from "./Attempts";
import { ChargeBill, PaymentChips } from "./ChargePayments";
import { NoteDialog } from "./NoteDialog";
import classes from "./Timeline.module.css";

const UPCOMING_SHOWN = 2;
const ROWS_AT_A_TIME = 50;

interface Props {
  subscription: SubscriptionDetail;
}

/** Newest first: one row an iteration, its attempts beside it, the future in outline. */
export function Timeline({ subscription }: Props): ReactNode {
  const { upcoming, iterations, status, paid_until, schedule_timezone } = subscription;
  const [limit, setLimit] = useState(ROWS_AT_A_TIME);
  if (upcoming.length + iterations.length === 0) {
    return (
      <Empty
        icon={CalendarOff}
        title={t("subscription.timeline.empty")}
        hint={t("subscription.timeline.emptyHint")}
      />
    );
  }
  // A create that got no answer may be running at the provider.
  const inDoubt = ["creating", "unconfirmed"].includes(subscription.hosted?.stage ?? "");
  const why = inDoubt ? "inDoubt" : status === "paused" ? "paused" : "inactive";
  const caveat = status !== "active" && t(`subscription.timeline.${why}`);
  const covered = ({ due_at }: UpcomingDate): boolean =>
    paid_until !== null && isoDay(due_at, schedule_timezone) <= paid_until;
  // However old, what needs a person is never folded away.
  const shown = Math.max(limit, iterations.findLastIndex((it) => it.attention) + 1);
  return (
    <>
      <ol className={classes.timeline} aria-label={t("subscription.tabs.timeline")}>
        {upcoming
          .slice(0, UPCOMING_SHOWN)
          .toReversed()
          .map((date) => (
            <Row
              key={date.number}
              subscription={subscription}
              date={date}
              state={t("iterations.state.upcoming")}
            >
              <div className={classes.story}>
                {caveat ||
                  (covered(date) && (
                    <span className={classes.covered}>{t("subscription.timeline.covered")}</span>
                  ))}
              </div>
            </Row>
          ))}
        {iterations.slice(0, shown).map((iteration) => (
          <IterationRow key={iteration.number} subscription={subscription} iteration={iteration} />
        ))}
      </ol>
      {shown < iterations.length && (
        <Button variant="subtle" size="xs" mt="xs" onClick={() => setLimit(shown + ROWS_AT_A_TIME)}>
          {t("common.showMore")}
        </Button>
      )}
    </>
  );
}

interface RowProps extends Props {
  date: UpcomingDate;
  /** The future has none. */
  look?: Look;
  state: string;
  /** The future has none. */
  bill?: { open: boolean; toggle: () => void };
  children: ReactNode;
}

function Row({
  subscription: { currency, timezone },
  date,
  look,
  state,
  bill,
  children,
}: RowProps): ReactNode {
  const amount = formatMoney({ minor: date.amount_minor, currency });
  return (
    <li className={classes.row} data-future={!look} data-tone={look?.tone ?? "neutral"}>
      <span className={classes.node}>{look && <look.icon size={12} strokeWidth={3} />}</span>
      <span className={classes.number}>#{date.number}</span>
      <span className={classes.date}>{formatDate(date.due_at, timezone)}</span>
      {bill ? (
        <button
          className={classes.amount}
          aria-expanded={bill.open}
          title={t("subscription.bill.open", { number: date.number })}
          onClick={bill.toggle}
        >
          {amount}
          <ChevronRight size={12} />
        </button>
      ) : (
        <span className={classes.amount}>{amount}</span>
      )}
      <span className={classes.state}>{state}</span>
      {children}
    </li>
  );
}

function IterationRow(charge: Props & { iteration: IterationView }): ReactNode {
  const { subscription, iteration } = charge;
  const { currency, timezone } = subscription;
  const { note, write_off_reason: reason } = iteration;
  const show = useDialog();
  // The number of an attempt, or the charge itself.
  const [opened, setOpened] = useState<number | "bill">();
  const attempt = iteration.attempts.find(({ number }) => number === opened);
  const state = iterationState(iteration);
  const [why, part] = [explain(charge), paidInPart(charge)];
  const undoing = iteration.payments
    .filter((it) => it.undo.allowed)
    .map(({ id, amount_minor: minor }) => ({
      label: t("ledger.undo.named", { amount: formatMoney({ minor, currency }) }),
      run: (): void => show(<UndoPaymentDialog payment={id} />),
    }));
  const annotate = {
    label: t(note ? "subscription.note.edit" : "subscription.note.add"),
    run: (): void => show(<NoteDialog {...charge} />),
  };
  return (
    <Row
      subscription={subscription}
      date={iteration}
      look={iterationLooks[state]}
      state={t(`iterations.state.${state}`)}
      bill={{
        open: opened === "bill",
        toggle: () => setOpened(opened === "bill" ? undefined : "bill"),
      }}
    >
      <div className={classes.story}>
        <Attempts
          iteration={iteration}
          currency={currency}
          zone={timezone}
          open={attempt?.number}
          onOpen={setOpened}
        >
          <PaymentChips {...charge} />
        </Attempts>
        {(part ?? why) && (
          <span className={classes.why}>
            {part && <span className={classes.part}>{part}</span>}
            {part && why && " · "}
            {why}
          </span>
        )}
        {reason && (
          <span className={classes.note}>{t("subscription.timeline.writtenOff", { reason })}</span>
        )}
        {note && <span className={classes.note}>{note}</span>}
        <IterationRefunds subscription={subscription.id} iteration={iteration.number} />
      </div>
      <IterationActions {...charge} also={[...undoing, annotate]} />
      {opened && (
        <div className={classes.details}>
          {attempt ? (
            <AttemptDetails attempt={attempt} currency={currency} zone={timezone} />
          ) : (
            <ChargeBill {...charge} />
          )}
        </div>
      )}
    </Row>
  );
}
