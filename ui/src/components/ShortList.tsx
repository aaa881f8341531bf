import { Button, Table, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Pages } from "@/backend/usePages";
import { t } from "@/i18n";

import { Section } from "./Page";
import { Loaded } from "./States";

interface Props<Row> {
  title: string;
  pages: Pages<Row>;
  children: (row: Row) => ReactNode;
}

/** A section for the few rows that belong to one record. `children` gives the cells of a row. */
export function ShortList<Row extends { id: string }>({
  title,
  pages,
  children,
}: Props<Row>): ReactNode {
  return (
    <Section title={title}>
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length > 0 ? (
            <Table aria-label={title}>
              <Table.Tbody>
                {rows.map((row) => (
                  <Table.Tr key={row.id}>{children(row)}</Table.Tr>
                ))}
              </Table.Tbody>
            </Table>
          ) : (
            <Text size="sm" c="dimmed">
              {t("common.noneYet")}
            </Text>
          )
        }
      </Loaded>
      {pages.loadMore && (
        <Button variant="subtle" onClick={pages.loadMore}>
          {t("common.showMore")}
        </Button>
      )}
    </Section>
  );
}
