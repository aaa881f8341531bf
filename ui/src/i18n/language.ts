import "dayjs/locale/pl";

import i18next from "i18next";
import { useSyncExternalStore } from "react";

import { resources, t } from ".";

const STORAGE_KEY = "language";

/** The code of each language that has locale files. */
export const languages = Object.keys(resources).sort();

/** A language's name for itself. */
export function languageName(language: string): string {
  return t("common.language", { lng: language });
}

/** The first of these tags, such as `pl-PL`, that the window speaks. */
export function firstSpoken(tags: readonly (string | null)[]): string {
  const codes = tags.map((tag) => tag?.toLowerCase().split(/[-_]/)[0]);
  return codes.find((code) => code && languages.includes(code)) ?? "en";
}

function speak(language: string): void {
  document.documentElement.lang = language;
  void i18next.changeLanguage(language);
}

/** Starts in the language chosen before, or else in the system's. */
export function startLanguage(): void {
  speak(firstSpoken([localStorage.getItem(STORAGE_KEY), ...navigator.languages]));
}

export function chooseLanguage(language: string): void {
  localStorage.setItem(STORAGE_KEY, language);
  speak(language);
}

function subscribe(changed: () => void): () => void {
  i18next.on("languageChanged", changed);
  return () => i18next.off("languageChanged", changed);
}

export function useLanguage(): string {
  return useSyncExternalStore(subscribe, () => i18next.language);
}
