import { Code, Table } from "@mantine/core";
import type { ReactNode } from "react";

import type { FieldError } from "@/bindings/FieldError";
import { Notice } from "@/components/Notice";
import { say } from "@/format/say";
import { t } from "@/i18n";

export function Mistakes({ mistakes, hint }: { mistakes: FieldError[]; hint: string }): ReactNode {
  return (
    <div>
      <Notice tone="bad" title={t("import.refused")}>
        {hint}
      </Notice>
      <Places places={mistakes} />
    </div>
  );
}

/** Things said about cells, each with its row and column. */
export function Places({ places }: { places: FieldError[] }): ReactNode {
  if (places.length === 0) return null;
  return (
    <Table mt={6}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th w={60} ta="right">
            {t("import.row")}
          </Table.Th>
          <Table.Th w={170}>{t("import.column")}</Table.Th>
          <Table.Th>{t("import.problem")}</Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {places.map(({ row, field, message }, index) => (
          <Table.Tr key={index}>
            <Table.Td ta="right" className="figure">
              {row}
            </Table.Td>
            <Table.Td>
              <Code>{field}</Code>
            </Table.Td>
            <Table.Td style={{ overflowWrap: "anywhere" }}>{say(message)}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
