import { Select, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { MailLanguage } from "@/bindings/MailLanguage";
import type { PayerDetail } from "@/bindings/PayerDetail";
import { Dialog } from "@/components/Dialog";
import { Notice } from "@/components/Notice";
import { languageChoices } from "@/features/mail/choices";
import { t } from "@/i18n";

interface Props {
  payer: PayerDetail;
}

interface Values {
  name: string;
  email: string;
  language: MailLanguage | "default";
}

export function EditDialog({ payer: { id, name, email, language } }: Props): ReactNode {
  const form = useForm<Values>({ initialValues: { name, email, language: language ?? "default" } });
  function save(): Promise<null> {
    const { language, ...details } = form.getValues();
    const chosen = language === "default" ? null : language;
    return call("edit_payer", { payer: id, ...details, language: chosen });
  }
  return (
    <Dialog
      title={t("payers.edit.title")}
      confirm={t("common.save")}
      form={form}
      action={save}
      success={t("common.saved")}
    >
      <TextInput label={t("payers.name")} data-autofocus {...form.getInputProps("name")} />
      <TextInput label={t("payers.email")} spellCheck={false} {...form.getInputProps("email")} />
      <Select
        label={t("payers.language")}
        data={[{ value: "default", label: t("payers.defaultLanguage") }, ...languageChoices()]}
        {...form.getInputProps("language")}
      />
      <Text size="sm" c="dimmed">
        {t("payers.edit.hint")}
      </Text>
    </Dialog>
  );
}

export function EraseDialog({ payer: { id, name, active_instruments: count } }: Props): ReactNode {
  return (
    <Dialog
      title={t("payers.erase.title", { name })}
      confirm={t("payers.erase.confirm")}
      danger
      size={480}
      action={() => call("erase_payer", { payer: id })}
      success={t("payers.erase.done")}
    >
      <Text size="sm">{t("payers.erase.goes")}</Text>
      <Text size="sm">{t("payers.erase.stays")}</Text>
      <Text size="sm">{t("payers.erase.copies")}</Text>
      {count > 0 && <Notice tone="warning">{t("payers.erase.instruments", { count })}</Notice>}
    </Dialog>
  );
}
