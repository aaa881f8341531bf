import { Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { Dialog } from "@/components/Dialog";
import { type Charge, targetOf } from "@/features/iterations/charge";
import { t } from "@/i18n";

export function NoteDialog(charge: Charge): ReactNode {
  const { number, note } = charge.iteration;
  const form = useForm({ initialValues: { note } });
  return (
    <Dialog
      title={t("subscription.note.title", { number })}
      confirm={t("common.save")}
      form={form}
      action={() => call("save_note", { ...targetOf(charge), ...form.values })}
    >
      <Textarea
        label={t("ledger.note")}
        description={t("subscription.note.hint")}
        rows={4}
        data-autofocus
        {...form.getInputProps("note")}
      />
    </Dialog>
  );
}
