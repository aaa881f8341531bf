import { Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { usePreview } from "@/backend/usePreview";
import { Dialog } from "@/components/Dialog";
import { Notice } from "@/components/Notice";
import { Effects } from "@/features/ledger/Effects";
import { useTellOutcome } from "@/features/ledger/outcome";
import { t } from "@/i18n";

import { type Charge, nameCharge, targetOf } from "./charge";

export function WriteOffDialog(charge: Charge): ReactNode {
  const form = useForm({ initialValues: { reason: "" } });
  const tell = useTellOutcome();
  const words = nameCharge(charge);
  return (
    <Dialog
      title={t("iterations.writeOff.title", words)}
      confirm={t("iterations.writeOff.confirm", words)}
      danger
      form={form}
      action={() => call("write_off_debt", { ...targetOf(charge), ...form.values })}
      onDone={(outcome) => tell(t("iterations.writeOff.done"), outcome)}
    >
      {t("iterations.writeOff.body", words)}
      <Textarea
        label={t("iterations.writeOff.reason")}
        description={t("iterations.writeOff.reasonHint")}
        rows={2}
        data-autofocus
        {...form.getInputProps("reason")}
      />
      {charge.subscription.runner === "provider" && (
        <Notice tone="warning">{t("hosted.mayStillCollect")}</Notice>
      )}
    </Dialog>
  );
}

/** Also for a charge that a cancel forgave. */
export function OweAgainDialog(charge: Charge): ReactNode {
  const { preview, act } = usePreview("undo_write_off", targetOf(charge));
  const tell = useTellOutcome();
  const words = nameCharge(charge);
  return (
    <Dialog
      title={t("iterations.oweAgain.title", words)}
      confirm={t("iterations.oweAgain.confirm")}
      action={act}
      onDone={(outcome) => tell(t("iterations.oweAgain.done"), outcome)}
    >
      {t("iterations.oweAgain.body", words)}
      <Effects outcome={preview} />
    </Dialog>
  );
}
