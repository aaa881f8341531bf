import { VisuallyHidden } from "@mantine/core";
import {
  Ban,
  Check,
  CheckCheck,
  Clock,
  type LucideIcon,
  Minus,
  Pause,
  Pencil,
  X,
} from "lucide-react";
import type { ReactNode } from "react";

import type { AttemptStatus } from "@/bindings/AttemptStatus";
import type { SubscriptionStatus } from "@/bindings/SubscriptionStatus";
import { t } from "@/i18n";

import { QuestionMark } from "./QuestionMark";
import classes from "./Status.module.css";

export type Tone = "good" | "warning" | "bad" | "info" | "neutral";

/** A status is told by shape and word as well as by colour. */
export interface Look {
  tone: Tone;
  icon: LucideIcon;
}

export function Pill({ look, children }: { look: Look; children: string }): ReactNode {
  return (
    <span className={classes.pill} data-tone={look.tone}>
      <look.icon size={12} strokeWidth={2.75} />
      {children}
    </span>
  );
}

/** A status as one small shape, whose word is there for screen readers and on hover. */
export function Mark({ look, label }: { look: Look; label: string }): ReactNode {
  return (
    <span className={classes.mark} data-tone={look.tone} title={label}>
      <look.icon size={11} strokeWidth={3} />
      <VisuallyHidden>{label}</VisuallyHidden>
    </span>
  );
}

const subscriptionLooks: Record<SubscriptionStatus, Look> = {
  draft: { tone: "neutral", icon: Pencil },
  awaiting_payer: { tone: "info", icon: Clock },
  active: { tone: "good", icon: Check },
  paused: { tone: "warning", icon: Pause },
  finished: { tone: "neutral", icon: CheckCheck },
  failed: { tone: "bad", icon: X },
  canceled: { tone: "neutral", icon: Ban },
};

export const subscriptionStatuses = Object.keys(subscriptionLooks) as SubscriptionStatus[];

export function SubscriptionPill({ status }: { status: SubscriptionStatus }): ReactNode {
  return <Pill look={subscriptionLooks[status]}>{t(`common.subscriptionStatus.${status}`)}</Pill>;
}

export const attemptLooks: Record<AttemptStatus, Look> = {
  pending: { tone: "info", icon: Clock },
  correct: { tone: "good", icon: Check },
  failed: { tone: "bad", icon: X },
  canceled: { tone: "neutral", icon: Minus },
  unknown: { tone: "warning", icon: QuestionMark },
};
