import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { describe, fieldErrors } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { SchedulePreview } from "@/bindings/SchedulePreview";
import { formatDate, formatTime } from "@/format/dates";
import { say, t } from "@/i18n";

/** The first dates of the schedule as it is typed, worked out by the engine. */
export function DatePreview({
  schedule,
  zone,
}: {
  schedule: SchedulePreview;
  zone: string;
}): ReactNode {
  const { now } = useStatus();
  const { data: dates, error } = useRead("preview_schedule", schedule, { keep: true });
  const [mistake] = fieldErrors(error);
  const instead = error
    ? mistake
      ? say(mistake.message)
      : describe(error)
    : dates?.length === 0 && t("entry.preview.none");
  if (instead) {
    return (
      <Text size="sm" c="dimmed" style={{ overflowWrap: "anywhere" }}>
        {instead}
      </Text>
    );
  }
  return (
    <>
      <Stack component="ol" gap={6} m={0} p={0} aria-label={t("entry.preview.title")}>
        {dates?.map((date, index) => (
          <Group component="li" key={date} gap={8} wrap="nowrap" className="figure">
            <Text inherit c="dimmed">
              #{index + 1}
            </Text>
            <Text inherit flex={1}>
              {formatDate(date, zone)}
            </Text>
            <Text inherit c="dimmed">
              {Date.parse(date) <= Date.parse(now)
                ? t("entry.preview.now")
                : formatTime(date, zone)}
            </Text>
          </Group>
        ))}
      </Stack>
      <Text size="xs" c="dimmed">
        {t("entry.preview.zone", { zone })}
      </Text>
    </>
  );
}
