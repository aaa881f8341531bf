import i18next from "i18next";

import type { Currency } from "@/bindings/Currency";
import type { Message } from "@/bindings/Message";
import { t } from "@/i18n";

import { formatDay, isDay } from "./dates";
import { formatAmount, formatMoney } from "./money";

const files = import.meta.glob<Record<string, string>>("../locales/backend/*/*.ts", {
  eager: true,
  import: "default",
});

/** For each language, the engine's English templates and their translations. */
export const templates = new Map<string, Map<string, string>>();
for (const [path, texts] of Object.entries(files)) {
  const language = path.split("/").at(-2) ?? "";
  templates.set(language, new Map([...(templates.get(language) ?? []), ...Object.entries(texts)]));
}

/**
 * The engine writes values the English way. A translation asks for the local one with
 * `{amount:money}`. A value that is not of the expected shape stays as it is.
 */
export const styles: Record<string, (value: string) => string | undefined> = {
  money(value) {
    const [, whole, cents = "", code] = /^(-?\d+)\.(\d\d)(?: ([A-Z]{3}))?$/.exec(value) ?? [];
    if (!whole) return undefined;
    const minor = Number(whole + cents);
    return code ? formatMoney({ minor, currency: code as Currency }) : formatAmount(minor);
  },
  day(value) {
    return isDay(value) ? formatDay(value) : undefined;
  },
  cadence(value) {
    const unit = (["day", "week", "month", "year"] as const).find((it) => value.includes(it));
    const count = parseInt(value);
    return unit && count ? t(`common.every.${unit}`, { count }).toLowerCase() : undefined;
  },
  field(value) {
    const key = `import.field.${value}`;
    return i18next.exists(key) ? t(key as "import.field.name") : undefined;
  },
  message(value) {
    const inner = recognise(value);
    return inner && say(inner);
  },
};

/** A message inside another arrives as finished English, so its template has to be found again. */
function recognise(text: string): Message | undefined {
  const known = [...(templates.get(i18next.language)?.keys() ?? [])];
  for (const template of known.sort((a, b) => b.length - a.length)) {
    if (!text.startsWith(template.split("{")[0] ?? "")) continue;
    const literal = template.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
    const names = [...template.matchAll(/\{(\w+)\}/g)].map(([, name = ""]) => name);
    const match = RegExp(`^${literal.replace(/\{\w+\}/g, "(.*?)")}$`, "s").exec(text);
    if (!match) continue;
    const values = names.map((name, index) => [name, match[index + 1] ?? ""] as const);
    return { template, values: Object.fromEntries(values) };
  }
  return undefined;
}

/** The engine's text in the window's language, or in English if it has no translation. */
export function say({ template, values }: Message): string {
  const translated = templates.get(i18next.language)?.get(template);
  // A stored message may spell out what today's template has a gap for, such as a provider's name.
  const current = translated || template.includes("{") ? undefined : recognise(template);
  if (current) return say(current);
  const text = translated ?? template;
  return text.replace(/\{(\w+)(?::(\w+))?\}/g, (gap, name: string, style?: string) => {
    const value = values[name];
    return value === undefined ? gap : (styles[style ?? ""]?.(value) ?? value);
  });
}
