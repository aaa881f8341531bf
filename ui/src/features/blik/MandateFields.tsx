import { Checkbox, Group, Select, SimpleGrid, TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { DayField } from "@/components/DayField";
import { choices, type FieldProps } from "@/components/fields";
import { t } from "@/i18n";

import { type FormProps, MoneyField } from "./fields";
import { type AliasKind, type Term, termsOf } from "./values";

const kinds: AliasKind[] = ["A", "M", "O", "UID"];

/** The kind of alias, and only the terms that this kind has. */
export function MandateFields({ form, kind }: FormProps & { kind: AliasKind }): ReactNode {
  const has = (term: Term): boolean => termsOf[kind].includes(term);
  const named = (label: string): string =>
    kind === "A" ? label : t("blik.fields.optional", { label });
  const day = (term: "starts_on" | "ends_on"): ReactNode =>
    has(term) && (
      <DayField
        label={named(t(`blik.fields.${term}`))}
        {...(form.getInputProps(term) as FieldProps<string>)}
      />
    );
  const limit = (term: "single_limit" | "total_limit"): ReactNode =>
    has(term) && <MoneyField form={form} path={term} label={t(`blik.fields.${term}`)} />;
  return (
    <>
      <SimpleGrid cols={2} spacing="sm" verticalSpacing="sm">
        <Select
          label={t("blik.fields.model")}
          description={t(`blik.kindHints.${kind}`)}
          data={choices(kinds, (it) => t(`blik.kinds.${it}`))}
          {...form.getInputProps("model")}
        />
        {has("frequency") ? (
          <Group gap={8} align="flex-start" wrap="nowrap">
            <TextInput
              flex={1}
              label={named(t("blik.fields.count"))}
              inputMode="numeric"
              {...form.getInputProps("frequency")}
            />
            <Select
              w={104}
              label={t("blik.fields.unit")}
              data={choices(["D", "W", "M", "Y"], (unit) => t(`blik.units.${unit}`))}
              {...form.getInputProps("unit")}
            />
          </Group>
        ) : (
          <div />
        )}
        {limit("single_limit")}
        {limit("total_limit")}
        {day("starts_on")}
        {day("ends_on")}
      </SimpleGrid>
      {has("no_delay") && (
        <Checkbox
          label={t("blik.fields.no_delay")}
          {...form.getInputProps("no_delay", { type: "checkbox" })}
        />
      )}
    </>
  );
}
