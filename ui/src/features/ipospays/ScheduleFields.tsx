import { Select } from "@mantine/core";
import type { ReactNode } from "react";

import type { IposPreview } from "@/bindings/IposPreview";
import { DayField } from "@/components/DayField";
import { choices, type Fields } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { TextField } from "@/components/TextField";
import { t } from "@/i18n";

type Name = Exclude<keyof IposPreview, "account">;

const FREQUENCIES = [
  "WEEKLY",
  "BI_WEEKLY",
  "BI_MONTHLY",
  "MONTHLY",
  "QUARTERLY",
  "BI_ANNUALLY",
  "ANNUALLY",
  "CUSTOM",
] as const;
const WEEKDAYS = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"] as const;

export function ScheduleFields({ field }: { field: Fields<Name> }): ReactNode {
  const [frequency, ends] = [field("recurring_frequency").value, field("end_criteria").value];
  /** A list whose choice changes what the `dependent` fields mean, so it empties them. */
  const list = (
    name: Name,
    label: string,
    data: { value: string; label: string }[],
    dependent: Name[] = [],
  ): ReactNode => (
    <Select
      label={label}
      data={data}
      {...field(name)}
      onChange={(value) => {
        field(name).onChange(value ?? "");
        for (const other of dependent) field(other).onChange("");
      }}
    />
  );
  const number = (name: Name, label: string): ReactNode => (
    <TextField label={label} inputMode="numeric" {...field(name)} />
  );
  const day = (name: Name, label: string): ReactNode => <DayField label={label} {...field(name)} />;
  const frequencies = choices(FREQUENCIES, (it) => t(`ipospays.frequencies.${it}`));
  const weekdays = [
    { value: "", label: t("ipospays.sameDay") },
    ...choices(WEEKDAYS, (it) => t(`ipospays.weekdays.${it}`)),
  ];
  const endings = choices(["NEVER", "COUNT", "DATE"], (it) => t(`ipospays.ends.${it}`));
  const twice = frequency === "BI_MONTHLY" || frequency === "BI_ANNUALLY";
  return (
    <>
      <Pair>
        {list("recurring_frequency", t("entry.cadence.label"), frequencies, ["day_1", "day_2"])}
        {frequency.endsWith("WEEKLY") && list("preferred_day", t("ipospays.weekday"), weekdays)}
        {frequency === "CUSTOM" && number("custom_interval_days", t("ipospays.interval"))}
        {frequency === "BI_MONTHLY" && number("day_1", t("entry.cadence.firstDay"))}
        {frequency === "BI_MONTHLY" && number("day_2", t("entry.cadence.secondDay"))}
        {frequency === "BI_ANNUALLY" && day("day_1", t("entry.cadence.firstDate"))}
        {frequency === "BI_ANNUALLY" && day("day_2", t("entry.cadence.secondDate"))}
        {!twice && day("start_date", t("ipospays.startDate"))}
      </Pair>
      <Pair>
        {list("end_criteria", t("entry.ends"), endings, ["end_value"])}
        <div>
          {ends === "COUNT" && number("end_value", t("ipospays.count"))}
          {ends === "DATE" && day("end_value", t("entry.endDate"))}
        </div>
      </Pair>
    </>
  );
}
