import { Badge } from "@mantine/core";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { formatCount } from "@/format/intl";

/** The number beside Needs attention in the sidebar. */
export function AttentionCount(): ReactNode {
  const summary = useRead("attention_summary", null).data;
  if (!summary) return null;
  const { total } = summary;
  return (
    total > 0 && (
      <Badge px={6} miw={20} fw={600} color={summary.accounts.length > 0 ? "red" : undefined}>
        {formatCount(total)}
      </Badge>
    )
  );
}
