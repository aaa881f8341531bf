import { Select, Table, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { ImportField } from "@/bindings/ImportField";
import type { ImportInspection } from "@/bindings/ImportInspection";
import { Section } from "@/components/Page";
import { t } from "@/i18n";

import en from "./locales/en";

const fields = Object.keys(en.field) as ImportField[];
const NOT_READ = "none";

interface Props {
  inspection: ImportInspection;
  onMatch: (column: string, field: ImportField | null) => void;
}

export function Columns({
  inspection: { layout, columns, remembered },
  onMatch,
}: Props): ReactNode {
  if (!layout) return null;
  const options = [
    { value: NOT_READ, label: t("import.notRead") },
    ...fields.map((value) => ({ value, label: t(`import.field.${value}`) })),
  ];
  return (
    <Section
      title={t("import.columns")}
      hint={remembered ? t("import.remembered") : t(`import.layout.${layout}`)}
    >
      <Table verticalSpacing={4} layout="fixed">
        <Table.Thead>
          <Table.Tr>
            <Table.Th>{t("import.column")}</Table.Th>
            <Table.Th>{t("import.firstValue")}</Table.Th>
            <Table.Th w={270}>{t("import.holds")}</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {columns.map(({ name, field, example }) => (
            <Table.Tr key={name}>
              <Table.Td>
                <Text size="sm" truncate>
                  {name}
                </Text>
              </Table.Td>
              <Table.Td>
                <Text size="sm" c="dimmed" truncate>
                  {example}
                </Text>
              </Table.Td>
              <Table.Td>
                <Select
                  size="xs"
                  aria-label={t("import.holdsLabel", { column: name })}
                  comboboxProps={{ keepMounted: false }}
                  styles={field ? {} : { input: { color: "var(--mantine-color-dimmed)" } }}
                  data={options}
                  value={field ?? NOT_READ}
                  onChange={(value) => onMatch(name, fields.find((it) => it === value) ?? null)}
                />
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Section>
  );
}
