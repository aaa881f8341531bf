import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { describe, fieldErrors } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { IposPreview } from "@/bindings/IposPreview";
import { formatDay } from "@/format/dates";
import { say, t } from "@/i18n";

/** The first dates of the schedule as it is typed, worked out by the engine. */
export function Dates({
  schedule,
  inline,
}: {
  schedule: IposPreview;
  inline?: boolean;
}): ReactNode {
  const { data = [], error } = useRead("preview_ipospays_schedule", schedule, { keep: true });
  const [mistake] = fieldErrors(error);
  if (error || inline) {
    const dates = data.slice(0, 3).map(formatDay).join(" · ");
    const why = mistake ? t("ipospays.noDates", { why: say(mistake.message) }) : describe(error);
    return (
      <Text size="sm" c="dimmed" style={{ overflowWrap: "anywhere" }}>
        {error ? why : t("ipospays.nextDates", { dates })}
      </Text>
    );
  }
  return (
    <Stack component="ol" gap={6} m={0} p={0} aria-label={t("entry.preview.title")}>
      {data.map((day, index) => (
        <Group component="li" key={day} gap={8} className="figure">
          <Text inherit c="dimmed">
            #{index + 1}
          </Text>
          {formatDay(day)}
        </Group>
      ))}
    </Stack>
  );
}
