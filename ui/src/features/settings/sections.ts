import type { ComponentType } from "react";

import { onDemand } from "@/components/onDemand";
import { t } from "@/i18n";

const AccountsSection = onDemand(
  async () => (await import("@/features/accounts/AccountsSection")).AccountsSection,
);
const ApiSection = onDemand(async () => (await import("@/features/api/ApiSection")).ApiSection);
const BackgroundSection = onDemand(
  async () => (await import("@/features/background/BackgroundSection")).BackgroundSection,
);
const BackupsSection = onDemand(
  async () => (await import("@/features/backups/BackupsSection")).BackupsSection,
);
const MailSection = onDemand(async () => (await import("@/features/mail/MailSection")).MailSection);
const NotificationsSection = onDemand(
  async () => (await import("@/features/notifications/NotificationsSection")).NotificationsSection,
);
const BillingSection = onDemand(async () => (await import("./BillingSection")).BillingSection);
const GeneralSection = onDemand(async () => (await import("./GeneralSection")).GeneralSection);

interface SettingsSection {
  /** As in `/settings?section=backups`. */
  id: string;
  label: () => string;
  content: ComponentType;
}

/** The tabs of Settings, in order. */
export const sections: [SettingsSection, ...SettingsSection[]] = [
  { id: "accounts", label: () => t("accounts.title"), content: AccountsSection },
  { id: "billing", label: () => t("settings.billing.title"), content: BillingSection },
  { id: "mail", label: () => t("mail.title"), content: MailSection },
  { id: "notifications", label: () => t("notifications.title"), content: NotificationsSection },
  { id: "api", label: () => t("api.title"), content: ApiSection },
  { id: "background", label: () => t("background.title"), content: BackgroundSection },
  { id: "backups", label: () => t("backups.title"), content: BackupsSection },
  { id: "general", label: () => t("settings.general.title"), content: GeneralSection },
];
