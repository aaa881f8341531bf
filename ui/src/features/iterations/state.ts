import {
  ArrowDown,
  Ban,
  Clock,
  CopyCheck,
  Hourglass,
  Lock,
  Minus,
  Pause,
  RotateCw,
  SkipForward,
  Undo2,
  X,
} from "lucide-react";

import type { Attention } from "@/bindings/Attention";
import type { IterationView } from "@/bindings/IterationView";
import type { Mark } from "@/bindings/Mark";
import type { Resolution } from "@/bindings/Resolution";
import { attemptLooks, type Look } from "@/components/Status";
import { formatNearDay, formatNearTime, type Viewpoint } from "@/format/dates";
import { formatAmount, formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { type Charge, nameCharge } from "./charge";

/** The one word for where an iteration stands. */
type IterationState =
  | Attention
  | Exclude<Resolution, "paid_elsewhere">
  | "due"
  | "pending"
  | "paid"
  | "skipped"
  | "canceled";

export const iterationLooks: Record<IterationState, Look> = {
  due: { tone: "info", icon: Clock },
  pending: attemptLooks.pending,
  paid: attemptLooks.correct,
  paid_at_enrolment: attemptLooks.correct,
  written_off: { tone: "neutral", icon: Minus },
  skipped: { tone: "neutral", icon: SkipForward },
  canceled: { tone: "neutral", icon: Ban },
  paid_twice: { tone: "bad", icon: CopyCheck },
  unknown: attemptLooks.unknown,
  reversed: { tone: "bad", icon: Undo2 },
  short: { tone: "warning", icon: ArrowDown },
  unreported: attemptLooks.unknown,
  reserved: { tone: "info", icon: Lock },
  reservation_ending: { tone: "warning", icon: Hourglass },
  held: { tone: "warning", icon: Pause },
  waiting: { tone: "bad", icon: X },
  unpaid: { tone: "bad", icon: X },
  retrying: { tone: "warning", icon: RotateCw },
};

export function markState({ status, attention }: Mark): IterationState {
  if (attention) return attention;
  // An unpaid iteration that needs no attention was written off.
  return status === "open" ? "due" : status === "unpaid" ? "written_off" : status;
}

export function iterationState(iteration: IterationView): IterationState {
  const state = iteration.attention ?? iteration.resolution ?? markState(iteration);
  // The payments beside it say how.
  if (state === "paid_elsewhere") return "paid";
  return state === "due" && inFlight(iteration) ? "pending" : state;
}

function inFlight({ attempts }: IterationView): boolean {
  return attempts.some(({ status }) => status === "pending");
}

const SELF_EVIDENT = ["unknown", "reversed", "short", "unreported"] as const;

/** What went wrong, in plain words. */
export function explain(charge: Charge): string | undefined {
  const { iteration } = charge;
  const { attention, attempts, hold, status } = iteration;
  if (attention === "paid_twice") return t("iterations.why.paid_twice", nameCharge(charge));
  // A provider's own word says more: an attempt that it runs has one as its code.
  const told = attempts.findLast(({ code, note }) => code && note)?.note;
  if (told && (attention === "unknown" || attention === "short")) return say(told);
  const selfEvident = SELF_EVIDENT.find((kind) => kind === attention);
  if (selfEvident) return t(`iterations.why.${selfEvident}`);
  if (iteration.reservation) {
    const { problem, order } = iteration.reservation;
    return problem ? say(problem) : t(`reservations.why.${order?.kind ?? "waiting"}`);
  }
  if (iteration.doubted) return t("iterations.why.doubted");
  if (hold) return t(`common.hold.${hold}`);
  if (iteration.card_wait) return t(`iterations.cardWait.${iteration.card_wait.reason}`);
  if (status === "paid" || status === "skipped") return undefined;
  const reason = attempts.findLast((attempt) => attempt.reason)?.reason;
  const note = attempts.at(-1)?.note;
  return reason ? t(`common.reason.${reason}`) : note ? say(note) : undefined;
}

/** `30.00 of 45.00 PLN paid`, for a charge that has had only a part. */
export function paidInPart({ subscription: { currency }, iteration }: Charge): string | undefined {
  const { paid_minor: paid, amount_minor: minor } = iteration;
  // The words for a short payment give its amount already.
  const said = iteration.attention === "short" && iteration.payments.length === 1;
  if (paid === 0 || paid >= minor || said) return undefined;
  return t("iterations.paidInPart", {
    paid: formatAmount(paid),
    amount: formatMoney({ minor, currency }),
  });
}

/** What happens next to an iteration that needs attention. */
export function outlook(iteration: IterationView, viewpoint: Viewpoint): string {
  const { attention, attempts, next_attempt_at: next, waits_until: until } = iteration;
  if (attention === "paid_twice") return t("iterations.next.refund");
  if (attention === "unknown") {
    const check = attempts.find(({ status }) => status === "unknown")?.check_at;
    if (!check) return t("iterations.next.lookUp");
    return t("iterations.next.asking", { time: formatNearTime(check, viewpoint) });
  }
  if (iteration.reservation) {
    return t("reservations.until", {
      time: formatNearTime(iteration.reservation.until, viewpoint),
    });
  }
  if (attention === "unreported") return t("iterations.next.lookUp");
  if (attention === "held") return t("iterations.next.decide");
  if (inFlight(iteration)) return t("iterations.next.inFlight");
  if (iteration.card_wait) {
    const time = formatNearTime(iteration.card_wait.until, viewpoint);
    return t(next ? "iterations.next.retry" : "iterations.next.willBeHeld", { time });
  }
  if (iteration.retry_requested) return t("iterations.next.requested");
  if (next) return t("iterations.next.retry", { time: formatNearTime(next, viewpoint) });
  if (until) return t("iterations.next.waits", { day: formatNearDay(until, viewpoint) });
  // Without the day, a retry that has just failed would leave its row as it was.
  const last = attempts.at(-1);
  if (attention === "unpaid" && last) {
    return t("iterations.next.lastTried", { day: formatNearDay(last.started_at, viewpoint) });
  }
  return t("iterations.next.none");
}
