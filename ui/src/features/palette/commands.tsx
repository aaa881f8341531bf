import { useMantineColorScheme } from "@mantine/core";
import {
  DatabaseBackup,
  Download,
  Languages,
  type LucideIcon,
  Moon,
  Plug,
  Plus,
  Settings,
  Smartphone,
  Sun,
  SunMoon,
  Upload,
} from "lucide-react";
import { navigate } from "wouter/use-browser-location";

import { call } from "@/backend/call";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { useDialog } from "@/components/Dialog";
import { onDemand } from "@/components/onDemand";
import { sections } from "@/features/settings/sections";
import { t } from "@/i18n";
import { chooseLanguage, languageName, languages, useLanguage } from "@/i18n/language";

const ExportDialog = onDemand(
  async () => (await import("@/features/export/ExportDialog")).ExportDialog,
);
const AccountDialog = onDemand(
  async () => (await import("@/features/accounts/AccountDialog")).AccountDialog,
);

export interface Command {
  label: string;
  /** Shown after the label, and searched with it. */
  detail?: string;
  icon: LucideIcon;
  run: () => void;
}

/** A screen of the sidebar. */
export interface Place {
  path: string;
  label: () => string;
  icon: LucideIcon;
}

export interface CommandGroup {
  title: string;
  commands: Command[];
}

export function goTo(address: string): () => void {
  return () => navigate(address);
}

/** Everything that the palette offers before a word is typed. */
export function useCommands(places: Place[]): CommandGroup[] {
  const screens = places.map(({ path, label, icon }) => ({
    label: label(),
    icon,
    run: goTo(path),
  }));
  return [
    { title: t("palette.groups.screens"), commands: screens },
    { title: t("palette.groups.actions"), commands: useActions() },
    { title: t("settings.title"), commands: settings() },
    { title: t("palette.groups.preferences"), commands: usePreferences() },
  ];
}

function settings(): Command[] {
  return sections.map(({ id, label }) => ({
    label: label(),
    icon: Settings,
    run: goTo(`/settings?section=${id}`),
  }));
}

function useActions(): Command[] {
  const show = useDialog();
  const task = useTask(reportFailure);
  const backUp = (): void =>
    task.run(
      () => call("back_up", {}),
      () => reportSuccess(t("backups.made")),
    );
  return [
    { label: t("subscriptions.new"), icon: Plus, run: goTo("/subscriptions/new") },
    { label: t("palette.import"), icon: Upload, run: goTo("/subscriptions/import") },
    {
      label: t("palette.export"),
      icon: Download,
      run: () => show(<ExportDialog what={{ kind: "subscriptions", filter: {}, full: false }} />),
    },
    { label: t("palette.registerAlias"), icon: Smartphone, run: goTo("/blik/register") },
    { label: t("accounts.add"), icon: Plug, run: () => show(<AccountDialog />) },
    { label: t("backups.now"), icon: DatabaseBackup, run: backUp },
  ];
}

const schemes = [
  ["light", Sun],
  ["dark", Moon],
  ["auto", SunMoon],
] as const;

function usePreferences(): Command[] {
  const { setColorScheme } = useMantineColorScheme();
  const spoken = useLanguage();
  return [
    ...languages
      .filter((language) => language !== spoken)
      .map((language) => ({
        label: languageName(language),
        // In its own language, for someone who cannot read the present one.
        detail: t("settings.general.language", { lng: language }),
        icon: Languages,
        run: () => chooseLanguage(language),
      })),
    ...schemes.map(([scheme, icon]) => ({
      label: t(`settings.general.schemes.${scheme}`),
      detail: t("settings.general.appearance"),
      icon,
      run: () => setColorScheme(scheme),
    })),
  ];
}
