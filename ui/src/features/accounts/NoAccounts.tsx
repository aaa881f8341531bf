import { Button } from "@mantine/core";
import { Plug } from "lucide-react";
import type { ReactNode } from "react";

import { useDialog } from "@/components/Dialog";
import { Empty } from "@/components/States";
import { t } from "@/i18n";

import { AccountDialog } from "./AccountDialog";

export function NoAccounts(): ReactNode {
  const show = useDialog();
  return (
    <Empty icon={Plug} title={t("accounts.empty")} hint={t("accounts.emptyHint")}>
      <Button onClick={() => show(<AccountDialog />)}>{t("accounts.add")}</Button>
    </Empty>
  );
}
