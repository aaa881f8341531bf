import { type NotificationData, notifications } from "@mantine/notifications";

import { t } from "@/i18n";

import { describe } from "./call";

function toast(data: NotificationData): void {
  const closeButtonProps = { "aria-label": t("common.close") };
  notifications.show({ withBorder: true, closeButtonProps, ...data });
}

export function reportFailure(error: unknown): void {
  toast({ color: "red", message: describe(error), autoClose: false });
}

export function reportSuccess(message: string): void {
  toast({ message });
}
