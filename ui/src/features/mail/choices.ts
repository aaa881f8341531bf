import type { MailKind } from "@/bindings/MailKind";
import type { MailLanguage } from "@/bindings/MailLanguage";
import { choices } from "@/components/fields";
import { t } from "@/i18n";

export const kinds: MailKind[] = ["failed_charge", "last_retry", "expiring_card", "link"];

export function languageChoices(): { value: MailLanguage; label: string }[] {
  return choices(["en", "pl"], (language) => t(`mail.languages.${language}`));
}
