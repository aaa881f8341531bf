import { Divider, Paper, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { MailPreview } from "@/bindings/MailPreview";

/** A message as its payer reads it. */
export function Letter({ subject, body }: MailPreview): ReactNode {
  return (
    <Paper component="article" withBorder p="sm" style={{ overflowWrap: "anywhere" }}>
      <Text size="sm" fw={600}>
        {subject}
      </Text>
      <Divider my="xs" />
      <Text size="sm" style={{ whiteSpace: "pre-wrap" }}>
        {body}
      </Text>
    </Paper>
  );
}
