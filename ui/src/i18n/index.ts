import "./resources";

import i18next, { type Resource, type ResourceKey } from "i18next";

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

export const resources = collect();

void i18next.init({
  lng: "en",
  fallbackLng: "en",
  resources,
  initAsync: false,
  // React escapes what it shows.
  interpolation: { escapeValue: false },
});

export const t = i18next.t;
