import { SegmentedControl, type SegmentedControlProps } from "@mantine/core";
import { type ReactNode, useEffect, useRef } from "react";

import { t } from "@/i18n";
import { chooseLanguage, languageName, languages, useLanguage } from "@/i18n/language";

// A choice mounts the whole app again, this control included, and the keyboard must not get lost.
let justChosen = false;

export function LanguageChoice(props: Pick<SegmentedControlProps, "size" | "mt">): ReactNode {
  const control = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (justChosen) control.current?.querySelector<HTMLElement>(":checked")?.focus();
    justChosen = false;
  }, []);
  return (
    <SegmentedControl
      {...props}
      ref={control}
      w="fit-content"
      aria-label={t("settings.general.language")}
      data={languages.map((it) => ({
        value: it,
        label: <span lang={it}>{languageName(it)}</span>,
      }))}
      value={useLanguage()}
      onChange={(language) => {
        justChosen = true;
        chooseLanguage(language);
      }}
    />
  );
}
