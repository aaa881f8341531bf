import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { MailTemplate } from "@/bindings/MailTemplate";
import { ActionButton } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { t } from "@/i18n";

interface Props {
  template: MailTemplate;
  refusal?: string;
}

export function TestButton({ template, refusal }: Props): ReactNode {
  const show = useDialog();
  const to = useRead("mail_settings", null).data?.from_address ?? "";
  const run = (): void => show(<TestDialog template={template} to={to} />);
  return <ActionButton action={{ label: t("mail.test.open"), refusal, run }} />;
}

function TestDialog({ template, to }: { template: MailTemplate; to: string }): ReactNode {
  const form = useForm({ initialValues: { to } });
  return (
    <Dialog
      title={t("mail.test.title")}
      confirm={t("mail.test.confirm")}
      form={form}
      action={() => call("send_test_mail", { ...form.getValues(), template })}
      success={t("mail.test.done")}
    >
      <Text size="sm">{t("mail.test.hint")}</Text>
      <TextInput
        label={t("mail.test.to")}
        data-autofocus
        spellCheck={false}
        {...form.getInputProps("to")}
      />
    </Dialog>
  );
}
