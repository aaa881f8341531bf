import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { Backup } from "@/bindings/Backup";
import { Dialog } from "@/components/Dialog";
import { bind } from "@/components/fields";
import { PathField } from "@/components/PathField";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

export function RestoreDialog({ backup: { path, made_at } }: { backup: Backup }): ReactNode {
  return (
    <Dialog
      title={t("backups.restoreTitle", { time: formatDateTime(made_at) })}
      confirm={t("backups.restore")}
      success={t("backups.restored")}
      danger
      action={() => call("restore_backup", { path })}
    >
      {t("backups.restoreBody")}
    </Dialog>
  );
}

export function RestoreFileDialog(): ReactNode {
  const form = useForm({ initialValues: { path: "" } });
  return (
    <Dialog
      title={t("backups.fromFileTitle")}
      confirm={t("backups.restore")}
      success={t("backups.restored")}
      size={520}
      danger
      form={form}
      action={() => call("restore_backup", form.values)}
    >
      {t("backups.restoreBody")}
      <PathField
        label={t("backups.file")}
        filter={{ name: t("backups.file"), extensions: ["db"] }}
        {...bind(form, "path")}
      />
    </Dialog>
  );
}

export function UndoRestoreDialog(): ReactNode {
  return (
    <Dialog
      title={t("backups.undoTitle")}
      confirm={t("backups.undo")}
      success={t("backups.undone")}
      danger
      action={() => call("undo_restore", null)}
    >
      {t("backups.undoBody")}
    </Dialog>
  );
}
