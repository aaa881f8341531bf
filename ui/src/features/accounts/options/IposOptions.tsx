import { Select, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { Disclosure } from "@/components/Disclosure";
import { choices, type Fields } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { TextField } from "@/components/TextField";
import { t } from "@/i18n";

import type { OptionsProps } from "./props";

export function IposOptions({ value, onChange, errors }: OptionsProps): ReactNode {
  if (value.provider !== "ipospays") return null;
  const field: Fields<"tpn" | "auth_url"> = (name) => ({
    value: value[name],
    error: errors[name],
    "data-path": name,
    onChange: (text) => onChange({ ...value, [name]: text }),
  });
  return (
    <>
      <TextField
        label={t("ipospays.tpn")}
        placeholder={t("ipospays.options.tpnHint")}
        inputMode="numeric"
        {...field("tpn")}
      />
      <Disclosure label={t("ipospays.options.more")}>
        <Pair>
          <TextField
            label={t("ipospays.options.authUrl")}
            placeholder={t("ipospays.options.authUrlHint")}
            {...field("auth_url")}
          />
          <Select
            label={t("ipospays.options.unit")}
            data={choices(["auto", "dollars", "cents"], (it) => t(`ipospays.options.units.${it}`))}
            value={value.reply_amounts ?? "auto"}
            onChange={(unit) =>
              onChange({ ...value, reply_amounts: unit === "auto" ? null : unit })
            }
          />
        </Pair>
        <Text size="xs" c="dimmed">
          {t("ipospays.options.unitHint")}
        </Text>
      </Disclosure>
    </>
  );
}
