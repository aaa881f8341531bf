import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import { firstMistake } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { SchedulePreview } from "@/bindings/SchedulePreview";
import { formatDate, formatTime } from "@/format/dates";
import { t } from "@/i18n";

import { DateList } from "./DateList";

/** The first dates of the schedule as it is typed, worked out by the engine. */
export function DatePreview({
  schedule,
  zone,
}: {
  schedule: SchedulePreview;
  zone: string;
}): ReactNode {
  const { now } = useStatus();
  const { data, error } = useRead("preview_schedule", schedule, { keep: true });
  const dates = (data ?? []).map((date) => ({
    day: formatDate(date, zone),
    remark: Date.parse(date) <= Date.parse(now) ? t("entry.preview.now") : formatTime(date, zone),
  }));
  const instead = error ? firstMistake(error) : data?.length === 0 && t("entry.preview.none");
  return (
    <>
      <DateList label={t("entry.preview.title")} dates={dates} instead={instead} />
      {!instead && (
        <Text size="xs" c="dimmed">
          {t("entry.preview.zone", { zone })}
        </Text>
      )}
    </>
  );
}
