import type { ReactNode } from "react";

import classes from "./Sums.module.css";

/** Amounts under one another, as on a receipt. */
export function Sums({ children }: { children: ReactNode }): ReactNode {
  return <dl className={classes.sums}>{children}</dl>;
}

interface Props {
  label: ReactNode;
  /** It stands under a rule, as the result of the lines above. */
  total?: boolean;
  children: ReactNode;
}

/** One with no value is left out. */
export function Sum({ label, total, children }: Props): ReactNode {
  if (!children) return null;
  return (
    <div className={classes.sum} data-total={total}>
      <dt>{label}</dt>
      <dd className="figure">{children}</dd>
    </div>
  );
}
