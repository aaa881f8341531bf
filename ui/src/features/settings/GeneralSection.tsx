import { SegmentedControl, useMantineColorScheme } from "@mantine/core";
import type { ReactNode } from "react";

import { useStatus } from "@/backend/status";
import { Copyable } from "@/components/Facts";
import { choices } from "@/components/fields";
import { Section } from "@/components/Page";
import { OpenDemoButton } from "@/features/demo/OpenDemoButton";
import { t } from "@/i18n";

import { LanguageChoice } from "./LanguageChoice";

export function GeneralSection(): ReactNode {
  const { demo, data_dir } = useStatus();
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  return (
    <>
      <Section title={t("settings.general.language")} hint={t("settings.general.languageHint")}>
        <LanguageChoice />
      </Section>
      <Section title={t("settings.general.appearance")}>
        <SegmentedControl
          w="fit-content"
          aria-label={t("settings.general.appearance")}
          data={choices(["auto", "light", "dark"], (scheme) =>
            t(`settings.general.schemes.${scheme}`),
          )}
          value={colorScheme}
          onChange={setColorScheme}
        />
      </Section>
      <Section title={t("settings.general.folder")} hint={t("settings.general.folderHint")}>
        <Copyable value={data_dir} />
      </Section>
      {!demo && (
        <Section title={t("settings.general.demo")} hint={t("settings.general.demoHint")}>
          <OpenDemoButton variant="default" />
        </Section>
      )}
    </>
  );
}
