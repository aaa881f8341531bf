import { ActionIcon, CopyButton, Group } from "@mantine/core";
import { Check, Copy } from "lucide-react";
import type { ReactNode } from "react";

import { t } from "@/i18n";

import classes from "./Facts.module.css";

interface FactsProps {
  /** Side by side with their labels above, in place of one under another. */
  across?: boolean;
  children: ReactNode;
}

export function Facts({ across, children }: FactsProps): ReactNode {
  return <dl className={across ? classes.across : classes.down}>{children}</dl>;
}

/** A labelled value. One with no value is left out. */
export function Fact({ label, children }: { label: string; children: ReactNode }): ReactNode {
  if (!children) return null;
  return (
    <div className={classes.fact}>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

/** An identifier that a person may have to paste elsewhere. */
export function Copyable({ value }: { value: string }): ReactNode {
  return (
    <Group gap={4} wrap="nowrap" align="flex-start">
      <span className={classes.code}>{value}</span>
      <CopyButton value={value}>
        {({ copied, copy }) => (
          <ActionIcon
            variant="subtle"
            color="gray"
            size={19}
            aria-label={t(copied ? "common.copied" : "common.copy")}
            onClick={copy}
          >
            {copied ? <Check size={12} /> : <Copy size={12} />}
          </ActionIcon>
        )}
      </CopyButton>
    </Group>
  );
}
