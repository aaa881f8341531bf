import { VisuallyHidden } from "@mantine/core";
import { Circle } from "lucide-react";
import { type ReactNode, useState } from "react";

import { useStatus } from "@/backend/status";
import type { AttemptView } from "@/bindings/AttemptView";
import type { Currency } from "@/bindings/Currency";
import type { IterationView } from "@/bindings/IterationView";
import { attemptLooks } from "@/components/Status";
import { formatDayAndMonth, formatNearTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import classes from "./Timeline.module.css";

/** With more than this, only the first and the last are shown until asked for. */
const MOST_SHOWN = 3;

interface Props {
  iteration: IterationView;
  currency: Currency;
  zone: string;
  /** The number of the attempt whose details are shown. */
  open?: number;
  onOpen: (attempt?: number) => void;
  /** More of the past, which stands before the planned attempt. */
  children: ReactNode;
}

/** An iteration's attempts as chips, oldest first, then the one that is planned. */
export function Attempts({ iteration, currency, zone, open, onOpen, children }: Props): ReactNode {
  const { now } = useStatus();
  const { attempts, next_attempt_at: planned } = iteration;
  const [unfolded, setUnfolded] = useState(false);
  const count = unfolded || attempts.length <= MOST_SHOWN ? 0 : attempts.length - 2;

  function chip(attempt: AttemptView): ReactNode {
    const { number, status, started_at, trigger, amount_minor: minor } = attempt;
    const { tone, icon: Icon } = attemptLooks[status];
    const late = iteration.late && trigger === "schedule" && status !== "canceled";
    const remark = trigger === "manual" ? "manual" : late ? "late" : undefined;
    return (
      <button
        key={number}
        className={classes.chip}
        data-tone={tone}
        aria-expanded={number === open}
        onClick={() => onOpen(number === open ? undefined : number)}
      >
        <Icon size={12} strokeWidth={2.75} />
        <VisuallyHidden>{t(`common.attemptStatus.${status}`)}</VisuallyHidden>
        {formatDayAndMonth(started_at, zone)}
        {minor !== iteration.amount_minor && <small>{formatMoney({ minor, currency })}</small>}
        {remark && <small>{t(`subscription.timeline.${remark}`)}</small>}
      </button>
    );
  }

  return (
    <>
      {attempts.slice(0, 1).map(chip)}
      {count > 0 && (
        <button
          className={classes.chip}
          aria-label={t("subscription.timeline.showEarlier", { count })}
          onClick={() => setUnfolded(true)}
        >
          {t("subscription.timeline.earlier", { count })}
        </button>
      )}
      {attempts.slice(1 + count).map(chip)}
      {children}
      {planned && (
        <span className={classes.planned}>
          <Circle size={9} strokeWidth={3} />
          <VisuallyHidden>{t("subscription.timeline.planned")}</VisuallyHidden>
          {formatNearTime(planned, { now, zone })}
        </span>
      )}
    </>
  );
}
