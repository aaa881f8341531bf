import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import classes from "./Notice.module.css";

interface Props {
  icon: LucideIcon;
  action?: ReactNode;
  children: string;
}

/** A strip across the whole window, for as long as nothing is being charged. */
export function Banner({ icon: Icon, action, children }: Props): ReactNode {
  return (
    <div className={classes.banner} role="alert">
      <Icon size={16} />
      <div className={classes.text}>{children}</div>
      {action}
    </div>
  );
}
