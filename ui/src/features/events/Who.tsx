import { Text } from "@mantine/core";
import type { ReactNode } from "react";

/** The person behind an event, or Duebook itself. */
export function Who({ operator }: { operator: string | null }): ReactNode {
  return (
    <Text size="sm" truncate c={operator ? undefined : "dimmed"}>
      {operator ?? "Duebook"}
    </Text>
  );
}
