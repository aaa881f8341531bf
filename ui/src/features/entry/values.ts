import type { Cadence } from "@/bindings/Cadence";
import type { CardOptions } from "@/bindings/CardOptions";
import type { DelayUnit } from "@/bindings/DelayUnit";
import type { Ending } from "@/bindings/Ending";
import type { NewSubscription } from "@/bindings/NewSubscription";
import type { SchedulePreview } from "@/bindings/SchedulePreview";
import type { Unit } from "@/bindings/Unit";
import {
  instrumentInput,
  type InstrumentValues,
  noInstrument,
} from "@/features/instruments/InstrumentFields";
import { noCardOptions } from "@/features/reservations/CardOptions";
import { typedAmount } from "@/format/money";

import { blankTpayValues, type TpayValues } from "./tpayValues";

export interface CadenceValue {
  kind: Cadence["kind"];
  count: string;
  unit: Unit;
  days: [string, string];
  dates: [string, string];
}

export interface RetriesValue {
  kind: "standard" | "custom" | "none";
  delays: { count: string; unit: DelayUnit }[];
}

/** Named as the engine names its fields, so that each refusal finds its input. */
export interface EntryValues extends InstrumentValues, CardOptions, TpayValues {
  account: string;
  reference: string;
  name: string;
  email: string;
  description: string;
  amount: string;
  currency: string;
  every: CadenceValue;
  first_charge: string;
  time: string;
  ending: Ending["kind"];
  count: string;
  end_date: string;
  retry_intervals: RetriesValue;
  keep_billing: boolean;
}

export function blankEntry(account: string, currency: string, firstCharge: string): EntryValues {
  return {
    ...noInstrument,
    ...noCardOptions,
    ...blankTpayValues,
    account,
    reference: `SUB-${Date.now().toString(36).toUpperCase()}`,
    name: "",
    email: "",
    description: "",
    amount: "",
    currency,
    every: {
      kind: "every",
      count: "1",
      unit: "month",
      days: ["1", "15"],
      dates: ["06-01", "12-01"],
    },
    first_charge: firstCharge,
    time: "09:00",
    ending: "never",
    count: "12",
    end_date: "",
    retry_intervals: { kind: "standard", delays: [{ count: "1", unit: "day" }] },
    keep_billing: false,
  };
}

/** The engine reads a missing count as one, which a field left empty does not mean. */
function counted(count: string, unit: string): string {
  return `${count.trim() || "0"} ${unit}`;
}

function cadenceText({ kind, count, unit, days, dates }: CadenceValue): string {
  const texts: Record<Cadence["kind"], string> = {
    every: counted(count, unit),
    last_day_of_month: "last day of month",
    twice_monthly: `${days.join(" and ")} of month`,
    twice_yearly: `${dates.join(" and ")} of year`,
  };
  return texts[kind];
}

function retriesText({ kind, delays }: RetriesValue): string {
  if (kind === "custom") return delays.map(({ count, unit }) => counted(count, unit)).join("|");
  return kind === "none" ? "none" : "";
}

export function scheduleInput(values: EntryValues): SchedulePreview {
  return {
    account: values.account,
    every: cadenceText(values.every),
    first_charge: values.first_charge && `${values.first_charge.trim()} ${values.time.trim()}`,
    next_charge: "",
    count: values.ending === "after" ? values.count : "",
    end_date: values.ending === "on_date" ? values.end_date : "",
  };
}

export function subscriptionInput(values: EntryValues): NewSubscription {
  const { reference, name, email, description, currency, keep_billing } = values;
  return {
    ...{ reference, name, email, description, currency, keep_billing },
    ...{ pre_authorise: values.pre_authorise, statement_text: values.statement_text },
    ...scheduleInput(values),
    ...instrumentInput(values),
    amount: typedAmount(values.amount),
    retry_intervals: retriesText(values.retry_intervals),
  };
}
