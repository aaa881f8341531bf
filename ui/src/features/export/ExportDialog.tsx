import { Checkbox, Select, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { reportSuccess } from "@/backend/toasts";
import type { Exported } from "@/bindings/Exported";
import { Dialog } from "@/components/Dialog";
import { bind, choices } from "@/components/fields";
import { PathField } from "@/components/PathField";
import { t } from "@/i18n";
import { useLanguage } from "@/i18n/language";

type Format = "xlsx" | "en" | "pl";

export function ExportDialog({ what }: { what: Exported }): ReactNode {
  const formats: [Format, ...Format[]] =
    useLanguage() === "pl" ? ["pl", "xlsx", "en"] : ["xlsx", "en", "pl"];
  const form = useForm<{ format: Format; path: string; full: boolean }>({
    initialValues: { format: formats[0], path: "", full: false },
  });
  const { format, path, full } = form.values;
  const extension = format === "xlsx" ? "xlsx" : "csv";
  const request = {
    what: what.kind === "subscriptions" ? { ...what, full } : what,
    // A name typed without its ending gets the format's.
    path: /\.(csv|xlsx)$/i.test(path) || !path ? path : `${path}.${extension}`,
    dialect: format === "pl" ? format : ("en" as const),
  };
  return (
    <Dialog
      title={t("export.title", { what: t(`export.what.${what.kind}`) })}
      confirm={t("export.action")}
      size={500}
      form={form}
      action={() => call("export", request)}
      onDone={(count) => reportSuccess(t("export.done", { count }))}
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
        filter={{ name: t(`export.formats.${format}`), extensions: [extension] }}
        suggestion={`duebook-${what.kind}.${extension}`}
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
