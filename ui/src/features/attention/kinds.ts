import type { AttentionSummary } from "@/bindings/AttentionSummary";
import type { NeedKind } from "@/bindings/NeedKind";

export const tabs = ["charges", "requests", "refunds", "problems"] as const;
export type Tab = (typeof tabs)[number];

/** Where Needs attention shows each kind: on a tab, or as a notice above them. */
const places: Record<NeedKind, Tab | "notice"> = {
  account: "notice",
  awaiting_payers: "notice",
  paid_twice: "charges",
  unknown: "charges",
  reversed: "charges",
  short: "charges",
  unreported: "charges",
  reservation_ending: "charges",
  reserved: "charges",
  held: "charges",
  waiting: "charges",
  unpaid: "charges",
  retrying: "charges",
  unknown_payment: "requests",
  refund: "refunds",
  stopped: "problems",
  unusable: "problems",
  rejected: "problems",
  resumable: "problems",
  stray_payment: "problems",
  duplicate: "problems",
  foreseen: "problems",
};

export function kindsAt(place: Tab | "notice"): NeedKind[] {
  return (Object.keys(places) as NeedKind[]).filter((kind) => places[kind] === place);
}

/** Overview's rows. A charge that will be retried needs nobody today. */
export const todaysKinds = tabs.flatMap(kindsAt).filter((kind) => kind !== "retrying");

export function countOf({ kinds }: AttentionSummary, wanted: NeedKind[]): number {
  return kinds.reduce((sum, { kind, count }) => sum + (wanted.includes(kind) ? count : 0), 0);
}
