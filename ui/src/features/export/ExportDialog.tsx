import { Checkbox, Select, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { save } from "@tauri-apps/plugin-dialog";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { reportSuccess } from "@/backend/toasts";
import type { Exported } from "@/bindings/Exported";
import { Dialog } from "@/components/Dialog";
import { bind, choices } from "@/components/fields";
import { PathField } from "@/components/PathField";
import { t } from "@/i18n";
import { useLanguage } from "@/i18n/language";

import { isAbsolute, suggestName, withEnding } from "./fileName";

type Format = "xlsx" | "en" | "pl";

export function ExportDialog({ what }: { what: Exported }): ReactNode {
  const formats: [Format, ...Format[]] =
    useLanguage() === "pl" ? ["pl", "xlsx", "en"] : ["xlsx", "en", "pl"];
  const form = useForm<{ format: Format; path: string; full: boolean }>({
    initialValues: { format: formats[0], path: "", full: false },
  });
  const { format, path, full } = form.values;
  const extension = format === "xlsx" ? "xlsx" : "csv";
  const filter = { name: t(`export.formats.${format}`), extensions: [extension] };
  const suggestion = suggestName(what, extension);
  async function write(): Promise<void> {
    const defaultPath = path ? withEnding(path, extension) : suggestion;
    const picked = isAbsolute(path) ? path : await save({ filters: [filter], defaultPath });
    if (!picked) return;
    const file = withEnding(picked, extension);
    const count = await call("export", {
      what: what.kind === "subscriptions" ? { ...what, full } : what,
      path: file,
      dialect: format === "pl" ? format : "en",
    });
    reportSuccess(t("export.done", { count, file }));
  }
  return (
    <Dialog
      title={t("export.title", { what: t(`export.what.${what.kind}`) })}
      confirm={t("export.action")}
      size={500}
      form={form}
      action={write}
    >
      <Text size="sm" c="dimmed">
        {t("export.filtered")}
      </Text>
      <Select
        label={t("export.format")}
        data={choices(formats, (it) => t(`export.formats.${it}`))}
        value={format}
        onChange={(value) => {
          const chosen = formats.find((it) => it === value) ?? format;
          const ending = chosen === "xlsx" ? ".xlsx" : ".csv";
          form.setValues({ format: chosen, path: path.replace(/\.(csv|xlsx)$/i, ending) });
        }}
      />
      <PathField
        label={t("export.path")}
        placeholder={suggestion}
        filter={filter}
        suggestion={suggestion}
        {...bind(form, "path")}
      />
      {what.kind === "subscriptions" && (
        <Checkbox
          label={t("export.full")}
          description={t("export.fullHint")}
          {...form.getInputProps("full", { type: "checkbox" })}
        />
      )}
    </Dialog>
  );
}
