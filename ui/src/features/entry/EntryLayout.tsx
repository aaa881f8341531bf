import { Group, Paper, Stack, Title } from "@mantine/core";
import type { ComponentProps, ReactNode } from "react";

import type { Offer } from "@/features/accounts/Offers";

export interface FormProps {
  offer: Offer;
  /** The choice of account and runner, for the top of the form. */
  chooser: ReactNode;
}

interface Props {
  onSubmit: ComponentProps<"form">["onSubmit"];
  /** The card that stays in view: its heading, the first dates and the buttons. */
  title: string;
  summary: ReactNode;
  /** A way out, under the card. */
  link?: ReactNode;
  children: ReactNode;
}

/** What every new-subscription form looks like: fields on the left, what they come to on the right. */
export function EntryLayout({ onSubmit, title, summary, link, children }: Props): ReactNode {
  return (
    <form noValidate onSubmit={onSubmit}>
      <Group align="flex-start" gap={28} wrap="nowrap" maw={920}>
        <Stack gap={24} flex={1} miw={0}>
          {children}
        </Stack>
        <Stack gap="sm" w={236} pos="sticky" top={20}>
          <Paper component="section" withBorder p="md" radius={10} bg="var(--surface)">
            <Stack gap="sm">
              <Title order={2}>{title}</Title>
              {summary}
            </Stack>
          </Paper>
          {link}
        </Stack>
      </Group>
    </form>
  );
}
