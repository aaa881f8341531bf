import { Code, Group, Table } from "@mantine/core";
import type { ReactNode } from "react";

import { Section } from "@/components/Page";
import { t } from "@/i18n";

const columns = {
  required: {
    reference: "SUB-1001",
    name: "Anna Nowak",
    email: "anna@example.com",
    amount: "49.00",
    currency: "PLN",
    every: "1 month",
    first_charge: "2027-01-31",
    instrument_type: "card_token, blik_payid",
    instrument: "7f3a91c4e2",
  },
  optional: {
    description: "Gold",
    next_charge: "2027-03-31",
    count: "12",
    end_date: "2027-12-31",
    status: "active, paused, canceled",
    blik_model: "A, M, O",
    retry_intervals: "12 hours|1 day",
  },
};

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
              {Object.entries(columns[group]).map(([name, example]) => (
                <Table.Tr key={name}>
                  <Table.Td>
                    <Code>{name}</Code>
                  </Table.Td>
                  <Table.Td c="dimmed">{example}</Table.Td>
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        ))}
      </Group>
    </Section>
  );
}
