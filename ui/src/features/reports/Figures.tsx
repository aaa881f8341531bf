import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import type { Total } from "@/bindings/Total";
import { t } from "@/i18n";

import classes from "./Figures.module.css";
import { money, namePart, rowsHref } from "./words";

interface Shown {
  total: Total;
  /** By default, the name of its part or figure. */
  label?: string;
  note?: string;
}

function labelOf({ total: { rows }, label }: Shown): string {
  return label ?? (namePart(rows.figure, rows.part) || t(`reports.figure.${rows.figure}`));
}

/** A row of headline figures. Each opens the rows behind it. */
export function Tiles({ figures }: { figures: Shown[] }): ReactNode {
  return (
    <div className={classes.tiles}>
      {figures.map((figure) => (
        <Link key={labelOf(figure)} href={rowsHref(figure.total)} className={classes.tile}>
          <Text size="xs" c="dimmed" truncate title={labelOf(figure)}>
            {labelOf(figure)}
          </Text>
          <div className={`${classes.amount} figure`}>{money(figure.total)}</div>
          <Text size="xs" c="dimmed">
            {figure.note ?? t("reports.rows", { count: figure.total.count })}
          </Text>
        </Link>
      ))}
    </div>
  );
}

interface LineProps extends Shown {
  strong?: boolean;
  indented?: boolean;
  /** Draws a bar under it, from 0 to 1 of the width. */
  share?: number;
}

export function Line(props: LineProps): ReactNode {
  const { total, note, strong, indented, share } = props;
  return (
    <Link
      href={rowsHref(total)}
      className={classes.line}
      data-strong={strong}
      data-indented={indented}
    >
      <Text span inherit flex={1}>
        {labelOf(props)}
      </Text>
      <Text span size="xs" c="dimmed" className="figure">
        {note}
      </Text>
      <Text
        span
        inherit
        className="figure"
        ta="right"
        miw={96}
        c={total.count ? undefined : "dimmed"}
      >
        {money(total)}
      </Text>
      {share ? <span className={classes.bar} style={{ width: `${share * 100}%` }} /> : null}
    </Link>
  );
}

/** The parts of one figure, each with a bar for its share of the whole. */
export function Shares({ parts }: { parts: Total[] }): ReactNode {
  const whole = parts.reduce((sum, part) => sum + part.amount_minor, 0);
  return (
    <div>
      {parts.map((part) => (
        <Line
          key={part.rows.part}
          total={part}
          note={part.count ? t("reports.rows", { count: part.count }) : undefined}
          share={whole && part.amount_minor / whole}
        />
      ))}
    </div>
  );
}

export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className={classes.columns}>{children}</div>;
}
