import { Button } from "@mantine/core";
import { Download } from "lucide-react";
import type { ReactNode } from "react";

import type { Exported } from "@/bindings/Exported";
import { useDialog } from "@/components/Dialog";
import { t } from "@/i18n";

import { ExportDialog } from "./ExportDialog";

export function ExportButton({ what }: { what: Exported }): ReactNode {
  const show = useDialog();
  return (
    <Button
      variant="default"
      leftSection={<Download size={15} />}
      onClick={() => show(<ExportDialog what={what} />)}
    >
      {t("export.action")}
    </Button>
  );
}
