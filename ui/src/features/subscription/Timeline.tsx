import { Button } from "@mantine/core";
import { CalendarOff } from "lucide-react";
import { type ReactNode, useState } from "react";

import type { IterationView } from "@/bindings/IterationView";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { UpcomingDate } from "@/bindings/UpcomingDate";
import { Empty } from "@/components/States";
import type { Look } from "@/components/Status";
import { AttemptDetails } from "@/features/iterations/AttemptDetails";
import { IterationActions } from "@/features/iterations/IterationActions";
import { explain, iterationLooks, iterationState } from "@/features/iterations/state";
import { IterationRefunds } from "@/features/refunds/RefundLines";
import { formatDate } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { Attempts } from "./Attempts";
import classes from "./Timeline.module.css";

const UPCOMING_SHOWN = 2;
const ROWS_AT_A_TIME = 50;

interface Props {
  subscription: SubscriptionDetail;
}

/** Newest first: one row an iteration, its attempts beside it, the future in outline. */
export function Timeline({ subscription }: Props): ReactNode {
  const { upcoming, iterations, status } = subscription;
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
              <div className={classes.story}>{caveat}</div>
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
  children: ReactNode;
}

function Row({
  subscription: { currency, timezone },
  date,
  look,
  state,
  children,
}: RowProps): ReactNode {
  return (
    <li className={classes.row} data-future={!look} data-tone={look?.tone ?? "neutral"}>
      <span className={classes.node}>{look && <look.icon size={12} strokeWidth={3} />}</span>
      <span className={classes.number}>#{date.number}</span>
      <span className={classes.date}>{formatDate(date.due_at, timezone)}</span>
      <span className={classes.amount}>{formatMoney({ minor: date.amount_minor, currency })}</span>
      <span className={classes.state}>{state}</span>
      {children}
    </li>
  );
}

function IterationRow({
  subscription,
  iteration,
}: Props & { iteration: IterationView }): ReactNode {
  const [openNumber, setOpenNumber] = useState<number>();
  const open = iteration.attempts.find(({ number }) => number === openNumber);
  const state = iterationState(iteration);
  const why = explain(iteration);
  return (
    <Row
      subscription={subscription}
      date={iteration}
      look={iterationLooks[state]}
      state={t(`iterations.state.${state}`)}
    >
      <div className={classes.story}>
        <Attempts
          iteration={iteration}
          zone={subscription.timezone}
          open={openNumber}
          onOpen={setOpenNumber}
        />
        {why && <span className={classes.why}>{why}</span>}
        <IterationRefunds subscription={subscription.id} iteration={iteration.number} />
      </div>
      <IterationActions subscription={subscription} iteration={iteration} />
      {open && (
        <div className={classes.details}>
          <AttemptDetails attempt={open} zone={subscription.timezone} />
        </div>
      )}
    </Row>
  );
}
