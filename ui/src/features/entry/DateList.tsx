import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

interface Props {
  label: string;
  dates: { day: string; remark?: string | false }[];
  /** Why there are none, shown in their place. */
  instead?: string | false | null;
}

export function DateList({ label, dates, instead }: Props): ReactNode {
  if (instead) {
    return (
      <Text size="sm" c="dimmed" style={{ overflowWrap: "anywhere" }}>
        {instead}
      </Text>
    );
  }
  return (
    <Stack component="ol" gap={6} m={0} p={0} aria-label={label}>
      {dates.map(({ day, remark }, index) => (
        <Group component="li" key={index} gap={8} wrap="nowrap" align="baseline" className="figure">
          <Text inherit c="dimmed">
            #{index + 1}
          </Text>
          <Text inherit flex={1}>
            {day}
          </Text>
          {remark && (
            <Text size="xs" c="dimmed">
              {remark}
            </Text>
          )}
        </Group>
      ))}
    </Stack>
  );
}
