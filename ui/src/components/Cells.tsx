import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { formatDateTime } from "@/format/dates";

import classes from "./VirtualTable.module.css";

interface Props {
  top: ReactNode;
  bottom?: ReactNode;
  /** The lines are sentences, which may not be cut. */
  wrap?: boolean;
}

/** A cell's main line with a quieter one beneath.  Names are cut to fit. */
export function TwoLines({ top, bottom, wrap }: Props): ReactNode {
  return (
    <>
      <Text component="div" size="sm" truncate={!wrap}>
        {top}
      </Text>
      <Text size="xs" c="dimmed" truncate={!wrap}>
        {bottom}
      </Text>
    </>
  );
}

/** The link that a click anywhere on its row follows. */
export function RowLink({ href, children }: { href: string; children: string }): ReactNode {
  return (
    <Link href={href} className={classes.link}>
      {children}
    </Link>
  );
}

export function When({ at, zone }: { at: string; zone?: string }): ReactNode {
  return (
    <Text size="sm" c="dimmed" className="figure">
      {formatDateTime(at, zone)}
    </Text>
  );
}
