import type { ReactNode } from "react";

import { describe, fieldErrors } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { IposPreview } from "@/bindings/IposPreview";
import { DateList } from "@/features/entry/DateList";
import { formatDay } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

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
  const days = data.map(formatDay);
  const why = mistake
    ? t("ipospays.noDates", { why: say(mistake.message) })
    : error && describe(error);
  const line = inline && t("ipospays.nextDates", { dates: days.slice(0, 3).join(" · ") });
  return (
    <DateList
      label={t("entry.preview.title")}
      dates={days.map((day) => ({ day }))}
      instead={why ?? line}
    />
  );
}
