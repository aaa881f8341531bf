import { Stack } from "@mantine/core";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";

/** What few people need, folded away. A refused field inside it unfolds it. */
export function Disclosure({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <details
      className="disclosure"
      onToggle={({ currentTarget: it }) => it.open && it.scrollIntoView({ block: "nearest" })}
    >
      <summary>
        <ChevronRight size={14} />
        {label}
      </summary>
      <Stack gap="sm" pt="xs">
        {children}
      </Stack>
    </details>
  );
}
