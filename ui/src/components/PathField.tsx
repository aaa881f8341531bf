import { Button, TextInput } from "@mantine/core";
import { open } from "@tauri-apps/plugin-dialog";
import type { ReactNode } from "react";

import { reportFailure } from "@/backend/queries";
import { t } from "@/i18n";

import type { FieldProps } from "./fields";

interface Props extends FieldProps<string> {
  label: string;
  /** The kind of file that the picker offers. */
  filter: { name: string; extensions: string[] };
}

/** The path of an existing file, typed or picked. */
export function PathField({ filter, onChange, ...field }: Props): ReactNode {
  async function browse(): Promise<void> {
    const path = await open({ filters: [filter] });
    if (path) onChange(path);
  }
  return (
    <TextInput
      {...field}
      spellCheck={false}
      onChange={(event) => onChange(event.currentTarget.value)}
      inputContainer={(input) => (
        <div style={{ display: "grid", gridTemplateColumns: "1fr auto", gap: 8 }}>
          {input}
          <Button variant="default" onClick={() => void browse().catch(reportFailure)}>
            {t("common.browse")}
          </Button>
        </div>
      )}
    />
  );
}
