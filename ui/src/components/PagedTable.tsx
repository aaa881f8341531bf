import type { ReactNode } from "react";

import type { Pages } from "@/backend/usePages";

import { Loaded } from "./States";
import { type TableProps, VirtualTable } from "./VirtualTable";

interface Props<Row> extends Omit<TableProps<Row>, "rows" | "onShow"> {
  pages: Pages<Row>;
  /** Shown when there is no row. */
  empty: ReactNode;
}

/** The rows of a paged command, with their loading, empty and error states. */
export function PagedTable<Row>({ pages, empty, ...table }: Props<Row>): ReactNode {
  return (
    <Loaded query={pages}>
      {({ rows }) =>
        rows.length > 0 ? <VirtualTable {...table} rows={rows} onShow={pages.show} /> : empty
      }
    </Loaded>
  );
}
