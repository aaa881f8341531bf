import type { ComponentType } from "react";

import { AccountsSection } from "@/features/accounts/AccountsSection";
import { ApiSection } from "@/features/api/ApiSection";
import { BackgroundSection } from "@/features/background/BackgroundSection";
import { BackupsSection } from "@/features/backups/BackupsSection";
import { MailSection } from "@/features/mail/MailSection";
import { NotificationsSection } from "@/features/notifications/NotificationsSection";
import { t } from "@/i18n";

import { BillingSection } from "./BillingSection";
import { GeneralSection } from "./GeneralSection";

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
