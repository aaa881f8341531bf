import type { ReactNode } from "react";

import { Notice } from "@/components/Notice";
import { t } from "@/i18n";

/** Stands above figures that the engine has not finished adding up. */
export function Updating(): ReactNode {
  return <Notice tone="info">{t("reports.updating")}</Notice>;
}
