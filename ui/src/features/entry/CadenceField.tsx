import { Group, Input, Select, TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { choices, type FieldProps, offered } from "@/components/fields";
import { t } from "@/i18n";

import type { CadenceValue } from "./values";

const kinds = ["every", "last_day_of_month", "twice_monthly", "twice_yearly"] as const;
const units = ["day", "week", "month", "year"] as const;

export function CadenceField({
  value,
  error,
  onChange,
  "data-path": path,
  without = [],
}: FieldProps<CadenceValue> & { without?: CadenceValue["kind"][] }): ReactNode {
  const set = (change: Partial<CadenceValue>): void => onChange({ ...value, ...change });
  const pair = (key: "days" | "dates", labels: [string, string], placeholder?: string): ReactNode =>
    labels.map((label, index) => (
      <TextInput
        key={label}
        flex={1}
        label={label}
        placeholder={placeholder}
        error={Boolean(error)}
        value={value[key][index]}
        onChange={(event) => set({ [key]: value[key].with(index, event.currentTarget.value) })}
      />
    ));
  return (
    <div>
      <Group gap="sm" grow align="flex-start">
        <Select
          label={t("entry.cadence.label")}
          data={choices(offered(kinds, without, value.kind), (kind) =>
            t(`entry.cadence.kinds.${kind}`),
          )}
          data-path={path}
          value={value.kind}
          onChange={(kind) => set({ kind: kind ?? value.kind })}
        />
        <Group gap={8} wrap="nowrap" align="flex-end">
          {value.kind === "every" && (
            <>
              <TextInput
                w={64}
                label={t("entry.cadence.count")}
                inputMode="numeric"
                error={Boolean(error)}
                value={value.count}
                onChange={(event) => set({ count: event.currentTarget.value })}
              />
              <Select
                flex={1}
                aria-label={t("entry.cadence.unit")}
                data={choices(units, (unit) =>
                  t(`entry.cadence.${unit}`, { count: Number(value.count) }),
                )}
                value={value.unit}
                onChange={(unit) => set({ unit: unit ?? value.unit })}
              />
            </>
          )}
          {value.kind === "twice_monthly" &&
            pair("days", [t("entry.cadence.firstDay"), t("entry.cadence.secondDay")])}
          {value.kind === "twice_yearly" &&
            pair(
              "dates",
              [t("entry.cadence.firstDate"), t("entry.cadence.secondDate")],
              t("entry.cadence.monthDay"),
            )}
        </Group>
      </Group>
      {error && <Input.Error mt={5}>{error}</Input.Error>}
    </div>
  );
}
