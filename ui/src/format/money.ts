import type { Currency } from "@/bindings/Currency";
import { t } from "@/i18n";

import { numberFormat } from "./intl";

/** 4900 as `49.00`, the form in which the engine reads amounts. */
export function decimalAmount(minor: number): string {
  const digits = String(Math.abs(minor)).padStart(3, "0");
  return `${minor < 0 ? "-" : ""}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

function localAmount(minor: number, options: Intl.NumberFormatOptions): string {
  // Given as text, the amount never passes through a binary fraction.
  const exact = decimalAmount(minor) as Intl.StringNumericLiteral;
  return numberFormat({ minimumFractionDigits: 2, ...options }).format(exact);
}

/** `12,345.00`, or `12 345,00` */
export function formatAmount(minor: number): string {
  // Polish would leave four digits ungrouped, out of line with the rest of a column.
  return localAmount(minor, { useGrouping: true });
}

/** `12345.00`, or `12345,00`, for a field that `typedAmount` reads back. */
export function editableAmount(minor: number): string {
  return localAmount(minor, { useGrouping: false });
}

export function formatMoney({ minor, currency }: { minor: number; currency: Currency }): string {
  const symbol = numberFormat({ style: "currency", currency })
    .formatToParts(0)
    .find((part) => part.type === "currency")?.value;
  return t("common.money", { amount: formatAmount(minor), code: currency, symbol });
}

/** BLIK has no other currency. */
export function zloty(minor: number): string {
  return formatMoney({ minor, currency: "PLN" });
}

/** Accepts `49,5` and `1 234,50`. Anything else, such as `1,234`, is left for the engine to judge. */
export function typedAmount(text: string): string {
  const typed = text.trim();
  const joined = /^\d{1,3}(\s\d{3})+([.,]\d{1,2})?$/.test(typed) ? typed.replace(/\s/g, "") : typed;
  return joined.replace(/^(\d+),(\d{1,2})$/, "$1.$2");
}

/** What a person has typed, as money once it is an amount, for the button that confirms it. */
export function formatTyped(text: string, currency: Currency): string {
  const [, whole, fraction = ""] = /^(\d{1,9})(?:\.(\d{1,2}))?$/.exec(typedAmount(text)) ?? [];
  return whole ? formatMoney({ minor: Number(whole + fraction.padEnd(2, "0")), currency }) : "";
}
