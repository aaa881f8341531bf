import { Group } from "@mantine/core";
import type { ReactNode } from "react";

/** Fields side by side, sharing the width. */
export function Pair({ children }: { children: ReactNode }): ReactNode {
  return (
    <Group gap="sm" grow align="flex-start" wrap="nowrap">
      {children}
    </Group>
  );
}
