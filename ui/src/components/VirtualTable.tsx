import { UnstyledButton, VisuallyHidden } from "@mantine/core";
import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";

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

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  rowKey: (row: Row) => string | number;
  rowHeight?: number;
  /** Names the filter and order. When it changes, the table scrolls back to the top. */
  view?: string;
  /** Called while the end of `rows` is near, to load the next page. */
  onNearEnd?: () => void;
}

const OVERSCAN = 10;
const HEADER_HEIGHT = 34;

/** A table that draws only the rows in view. A row's `RowLink` makes all of it clickable. */
export function VirtualTable<Row>(props: Props<Row>): ReactNode {
  const { label, columns, rows, rowKey, rowHeight = 50, view, onNearEnd } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: OVERSCAN,
  });
  const items = virtualizer.getVirtualItems();
  const nearEnd = items.at(-1)?.index === rows.length - 1;
  useEffect(() => {
    if (nearEnd) onNearEnd?.();
  }, [nearEnd, onNearEnd]);
  useEffect(() => {
    scroller.current?.scrollTo(0, 0);
  }, [view]);

  const gridTemplateColumns = columns.map(({ width }) => width).join(" ");
  return (
    <div ref={scroller} className={classes.table} role="table" aria-label={label}>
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
        style={{ height: virtualizer.getTotalSize(), paddingTop: items[0]?.start }}
        onKeyDown={moveBetweenRows}
      >
        {items.map(({ index }) => {
          const row = rows[index] as Row;
          return (
            <div
              key={rowKey(row)}
              className={classes.row}
              role="row"
              style={{ gridTemplateColumns, height: rowHeight }}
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
