import { Button, Table, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import type { Pages } from "@/backend/usePages";
import { t } from "@/i18n";

import { Section } from "./Page";
import { Loaded } from "./States";

interface Props<Row> {
  title: string;
  pages: Pages<Row>;
  /** Only so many are shown until more are asked for. */
  atFirst?: number;
  children: (row: Row) => ReactNode;
}

/** A section for the few rows that belong to one record. `children` gives the cells of a row. */
export function ShortList<Row extends { id: string }>({
  title,
  pages,
  atFirst,
  children,
}: Props<Row>): ReactNode {
  const [limit, setLimit] = useState(atFirst);
  const folded = limit !== undefined && limit < (pages.data?.rows.length ?? 0);
  const more = folded ? () => setLimit(undefined) : pages.loadMore;
  return (
    <Section title={title}>
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length > 0 ? (
            <Table aria-label={title}>
              <Table.Tbody>
                {rows.slice(0, limit).map((row) => (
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
      {more && (
        <Button variant="subtle" size="xs" w="fit-content" onClick={more}>
          {t("common.showMore")}
        </Button>
      )}
    </Section>
  );
}
