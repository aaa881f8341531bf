import "./resources";

import i18next, { type Resource, type ResourceKey } from "i18next";

import type { Message } from "@/bindings/Message";

const files = import.meta.glob<ResourceKey>("../**/locales/*.ts", {
  eager: true,
  import: "default",
});

/** `features/demo/locales/en.ts` becomes the English keys `demo.…`; `locales/` is `common.…`. */
function collect(): Resource {
  const resources: Record<string, { translation: Record<string, ResourceKey> }> = {};
  for (const [path, text] of Object.entries(files)) {
    const [, feature = "common", language = "en"] = /(\w+)?\/locales\/(\w+)\.ts$/.exec(path) ?? [];
    (resources[language] ??= { translation: {} }).translation[feature] = text;
  }
  return resources;
}

void i18next.init({
  lng: "en",
  fallbackLng: "en",
  resources: collect(),
  initAsync: false,
  // React escapes what it shows.
  interpolation: { escapeValue: false },
});

export const t = i18next.t;

/** The engine's text. Its English template is the key in a language's `backend` namespace. */
export function say({ template, values }: Message): string {
  const translated: unknown = i18next.getResource(i18next.language, "backend", template, {
    keySeparator: false,
  });
  const text = typeof translated === "string" ? translated : template;
  return text.replace(/\{(\w+)\}/g, (gap, name: string) => values[name] ?? gap);
}
