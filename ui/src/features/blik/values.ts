import type { AliasTracking } from "@/bindings/AliasTracking";
import type { BlikModel } from "@/bindings/BlikModel";
import { typedAmount } from "@/format/money";

type MandateInput = Omit<AliasTracking, keyof PayerValues | "alias">;
export type AliasKind = BlikModel | "UID";
export type Term = Exclude<keyof MandateInput, "model">;

/** The terms that each kind of alias has. */
export const termsOf: Record<AliasKind, Term[]> = {
  A: ["frequency", "single_limit", "total_limit", "starts_on", "ends_on", "no_delay"],
  M: ["frequency", "ends_on"],
  O: ["starts_on", "ends_on"],
  UID: [],
};

/** Named as the engine names its fields, so that each refusal finds its input. */
export interface MandateValues extends Omit<MandateInput, "model"> {
  model: AliasKind;
  /** The letter that follows `frequency`. */
  unit: string;
}

export const blankMandate: MandateValues = {
  model: "A",
  frequency: "",
  unit: "M",
  single_limit: "",
  total_limit: "",
  starts_on: "",
  ends_on: "",
  no_delay: false,
};

/** Leaves out what was typed for another kind of alias. */
export function mandateInput(values: MandateValues): MandateInput {
  const only = (term: Term, text: string): string =>
    termsOf[values.model].includes(term) ? text : "";
  const count = values.frequency.trim();
  return {
    model: values.model === "UID" ? "" : values.model,
    frequency: only("frequency", count && count + values.unit),
    single_limit: only("single_limit", typedAmount(values.single_limit)),
    total_limit: only("total_limit", typedAmount(values.total_limit)),
    starts_on: only("starts_on", values.starts_on),
    ends_on: only("ends_on", values.ends_on),
    no_delay: values.model === "A" && values.no_delay,
  };
}

export interface PayerValues {
  account: string;
  name: string;
  email: string;
}

/** An empty address stands for this device's own. */
export function blankDevice(): { ip: string; user_agent: string } {
  return { ip: "", user_agent: navigator.userAgent };
}
