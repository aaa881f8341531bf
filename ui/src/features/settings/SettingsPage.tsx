import { Stack, Tabs } from "@mantine/core";
import type { ReactNode } from "react";
import { useSearchParams } from "wouter";

import { Page } from "@/components/Page";
import { t } from "@/i18n";

import { sections } from "./sections";

export function SettingsPage(): ReactNode {
  const [query, setQuery] = useSearchParams();
  const section = sections.find(({ id }) => id === query.get("section")) ?? sections[0];
  return (
    <Page title={t("settings.title")}>
      <Tabs
        mt={-6}
        value={section.id}
        onChange={(id) => setQuery({ section: id ?? "" }, { replace: true })}
      >
        <Tabs.List>
          {sections.map(({ id, label }) => (
            <Tabs.Tab key={id} value={id}>
              {label()}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        <Tabs.Panel value={section.id} pt="lg">
          <Stack gap={28} maw={860}>
            <section.content />
          </Stack>
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}
