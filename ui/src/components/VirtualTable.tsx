import { UnstyledButton, VisuallyHidden } from "@mantine/core";
import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";

import type { RowRange } from "@/backend/pages";

import classes from "./VirtualTable.module.css";

export interface Column<Row> {
  title: string;
  /** A CSS grid track, such as `120px` or `2fr`. */
  width: string;
  cell: (row: Row) => ReactNode;
  right?: boolean;
  /** The title is for screen readers only. */
  untitled?: boolean;
  /** A control shown in place of the title. */
  heading?: ReactNode;
  sort?: { direction: "ascending" | "descending" | undefined; toggle: () => void };
}

export interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  rowKey: (row: Row, index: number) => string | number;
  /** The least height of a row. One with more to say grows. */
  rowHeight?: number;
  /** It scrolls with the page that it stands in, and not by itself. */
  flow?: boolean;
  /** Names the filter and order. When it changes, the table scrolls back to the top. */
  view?: string;
  /** Told after each render which rows are drawn. */
  onShow?: (range: RowRange) => void;
}

const OVERSCAN = 10;
const HEADER_HEIGHT = 34;

/** A table that draws only the rows in view. A row's `RowLink` makes all of it clickable. */
export function VirtualTable<Row>(props: TableProps<Row>): ReactNode {
  const { label, columns, rows, rowKey, rowHeight = 50, flow, view, onShow } = props;
  const table = useRef<HTMLDivElement>(null);
  const scroller = (): HTMLElement | null =>
    (flow ? table.current?.closest("main") : table.current) ?? null;
  const above = flow ? (table.current?.offsetTop ?? 0) : 0;
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: scroller,
    // A page that is already scrolled must stay where it is.
    initialOffset: () => (flow ? (document.querySelector("main")?.scrollTop ?? 0) : 0),
    estimateSize: () => rowHeight,
    overscan: OVERSCAN,
    scrollMargin: above + HEADER_HEIGHT,
  });
  const items = virtualizer.getVirtualItems();
  const [first, last] = [items[0], items.at(-1)];
  useEffect(() => {
    if (first && last) onShow?.([first.index, last.index]);
  });
  useEffect(() => {
    table.current?.scrollTo(0, 0);
  }, [view]);
  // A page that is about to be read again may repeat a row of its neighbour.
  const keys = items.map(({ index }) => String(rowKey(rows[index] as Row, index)));

  const gridTemplateColumns = columns.map(({ width }) => width).join(" ");
  return (
    <div
      ref={table}
      className={classes.table}
      data-flow={flow}
      role="table"
      aria-label={label}
      tabIndex={flow ? undefined : 0}
    >
      <div
        className={classes.header}
        role="row"
        style={{ gridTemplateColumns, height: HEADER_HEIGHT }}
      >
        {columns.map((column) => (
          <Heading key={column.title} column={column} />
        ))}
      </div>
      <div
        role="rowgroup"
        style={{
          minHeight: virtualizer.getTotalSize(),
          paddingTop: first && first.start - above - HEADER_HEIGHT,
        }}
        onKeyDown={moveBetweenRows}
      >
        {items.map(({ index }, place) => {
          const key = keys[place] ?? "";
          const row = rows[index] as Row;
          return (
            <div
              key={keys.indexOf(key) === place ? key : `${key} ${index}`}
              ref={virtualizer.measureElement}
              data-index={index}
              className={classes.row}
              role="row"
              style={{ gridTemplateColumns, minHeight: rowHeight }}
            >
              {columns.map(({ title, cell, right }) => (
                <div key={title} className={classes.cell} role="cell" data-right={right}>
                  {cell(row)}
                </div>
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}

function Heading<Row>({ column }: { column: Column<Row> }): ReactNode {
  const { title, right, untitled, heading, sort } = column;
  const Arrow = sort?.direction === "descending" ? ArrowDown : ArrowUp;
  return (
    <div role="columnheader" aria-sort={sort?.direction} data-right={right}>
      {untitled ? (
        <>
          <VisuallyHidden>{title}</VisuallyHidden>
          {heading}
        </>
      ) : sort ? (
        <UnstyledButton className={classes.sort} onClick={sort.toggle}>
          {title}
          <Arrow size={12} />
        </UnstyledButton>
      ) : (
        title
      )}
    </div>
  );
}

function moveBetweenRows(event: KeyboardEvent<HTMLElement>): void {
  if (!(event.target instanceof HTMLAnchorElement)) return;
  const row = event.target.closest("[role=row]");
  const neighbours: Record<string, Element | null | undefined> = {
    ArrowDown: row?.nextElementSibling,
    ArrowUp: row?.previousElementSibling,
  };
  const link = neighbours[event.key]?.querySelector("a");
  if (!link) return;
  event.preventDefault();
  link.focus({ preventScroll: true });
  link.closest("[role=row]")?.scrollIntoView({ block: "nearest" });
}
