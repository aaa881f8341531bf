import type { Cadence } from "@/bindings/Cadence";
import type { Delay } from "@/bindings/Delay";
import type { Ending } from "@/bindings/Ending";
import type { MonthDay } from "@/bindings/MonthDay";
import { t } from "@/i18n";

import { formatDay, formatDayAndMonth } from "./dates";

export function formatCadence(cadence: Cadence): string {
  switch (cadence.kind) {
    case "every":
      return t(`common.every.${cadence.unit}`, { count: cadence.count });
    case "last_day_of_month":
      return t("common.every.lastDay");
    case "twice_monthly":
      return t("common.every.twiceMonthly", {
        first: dayOfMonth(cadence.first),
        second: dayOfMonth(cadence.second),
      });
    case "twice_yearly":
      return t("common.every.twiceYearly", {
        first: dayOfYear(cadence.first),
        second: dayOfYear(cadence.second),
      });
  }
}

function dayOfMonth(count: number): string {
  return t("common.every.dayOfMonth", { count, ordinal: true });
}

function dayOfYear({ month, day }: MonthDay): string {
  // In a leap year, so that 29 February exists.
  return formatDayAndMonth(new Date(Date.UTC(2000, month - 1, day)).toISOString(), "UTC");
}

export function formatEnding(ending: Ending): string {
  switch (ending.kind) {
    case "never":
      return t("common.ending.never");
    case "on_date":
      return t("common.ending.onDate", { date: formatDay(ending.date) });
    case "after":
      return t("common.ending.after", { count: ending.count });
  }
}

export function formatRetries(delays: Delay[]): string {
  const words = delays.map(({ count, unit }) => t(`common.delay.${unit}`, { count }));
  const [first] = words;
  if (first === undefined) return t("common.retries.none");
  return words.every((word) => word === first)
    ? t("common.retries.even", { count: words.length, delay: first })
    : t("common.retries.uneven", { delays: words.join(", ") });
}
