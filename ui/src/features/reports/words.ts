import type { Figure } from "@/bindings/Figure";
import type { Reason } from "@/bindings/Reason";
import type { Selection } from "@/bindings/Selection";
import type { Total } from "@/bindings/Total";
import { formatDay } from "@/format/dates";
import { numberFormat } from "@/format/intl";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import en from "./locales/en";

export const reasons: Reason[] = [
  "insufficient funds",
  "instrument invalid",
  "instrument rejected",
  "payer rejected",
  "internal error",
];

function isKey<Words extends object>(words: Words, key: string): key is keyof Words & string {
  return key in words;
}

/** The name of one part of a figure; empty if the figure's own name says it all. */
export function namePart(figure: Figure, part: string | null): string {
  if (!part) return "";
  if (figure === "outstanding") return t("reports.age", { age: part.replace("-", "–") });
  if (figure === "failures") {
    const reason = reasons.find((it) => it === part);
    return reason ? t(`common.reason.${reason}`) : t("reports.noReason");
  }
  if (isKey(en.movement, part)) return t(`reports.movement.${part}`);
  if (isKey(en.part, part)) return t(`reports.part.${part}`);
  if (part === "elsewhere") return t("reports.figure.paid_elsewhere");
  return /^\d+$/.test(part) ? t("reports.attempt", { number: part }) : "";
}

export function nameDays({ figure, from, to }: Selection): string {
  if (figure === "outstanding" || figure === "revenue")
    return t("reports.asOf", { day: formatDay(to) });
  return from === to
    ? formatDay(to)
    : t("reports.range", { from: formatDay(from), to: formatDay(to) });
}

export function money({ amount_minor, rows }: Total): string {
  return formatMoney({ minor: amount_minor, currency: rows.currency });
}

export function percent(rate: number): string {
  return numberFormat({ style: "percent", maximumFractionDigits: 1 }).format(rate);
}

/** The screen with the rows behind a total. */
export function rowsHref({ rows }: Total): string {
  return `/reports/rows?${new URLSearchParams({ rows: JSON.stringify(rows) }).toString()}`;
}
