import { Code, Group, Table } from "@mantine/core";
import type { ReactNode } from "react";

import { Section } from "@/components/Page";
import { t } from "@/i18n";

const columns = {
  required: [
    "reference",
    "name",
    "email",
    "amount",
    "currency",
    "every",
    "first_charge",
    "instrument_type",
    "instrument",
  ],
  optional: [
    "description",
    "next_charge",
    "count",
    "end_date",
    "status",
    "blik_model",
    "retry_intervals",
  ],
} as const;

export function FileFormat(): ReactNode {
  return (
    <Section title={t("import.format")} hint={t("import.formatHint")}>
      <Group grow align="flex-start" gap={28}>
        {(["required", "optional"] as const).map((group) => (
          <Table key={group} verticalSpacing={4} horizontalSpacing={0}>
            <Table.Thead>
              <Table.Tr>
                <Table.Th w="45%">{t(`import.${group}`)}</Table.Th>
                <Table.Th>{t("import.example")}</Table.Th>
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {columns[group].map((name) => (
                <Table.Tr key={name}>
                  <Table.Td>
                    <Code>{t(`import.sample.${name}.heading`)}</Code>
                  </Table.Td>
                  <Table.Td c="dimmed">{t(`import.sample.${name}.value`)}</Table.Td>
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        ))}
      </Group>
    </Section>
  );
}
