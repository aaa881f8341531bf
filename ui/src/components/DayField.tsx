import { ActionIcon, Popover, TextInput } from "@mantine/core";
import { DatePicker } from "@mantine/dates";
import { Calendar } from "lucide-react";
import { type ReactNode, useState } from "react";

import { useStatus } from "@/backend/status";
import { isDay, isoDay } from "@/format/dates";
import { t } from "@/i18n";
import { useLanguage } from "@/i18n/language";

import type { FieldProps } from "./fields";

/** A day, picked or typed. The text goes to the engine as typed, so no date is ever guessed. */
export function DayField({
  onChange,
  minDate,
  ...field
}: FieldProps<string> & { label: string; description?: string; minDate?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const { now } = useStatus();
  const language = useLanguage();
  const valid = isDay(field.value);
  const picker = (
    <Popover
      opened={open}
      onChange={setOpen}
      position="bottom-end"
      shadow="md"
      trapFocus
      returnFocus
    >
      <Popover.Target>
        <ActionIcon
          variant="subtle"
          color="gray"
          aria-label={t("common.pickDate")}
          onClick={() => setOpen(!open)}
        >
          <Calendar size={15} />
        </ActionIcon>
      </Popover.Target>
      <Popover.Dropdown p="xs">
        <DatePicker
          value={valid ? field.value : null}
          defaultDate={valid ? field.value : isoDay(now)}
          minDate={minDate}
          locale={language}
          ariaLabels={t("common.calendar", { returnObjects: true })}
          hideOutsideDates
          weekendDays={[]}
          onChange={(day) => {
            onChange(day ?? "");
            setOpen(false);
          }}
        />
      </Popover.Dropdown>
    </Popover>
  );
  return (
    <TextInput
      {...field}
      placeholder={t("common.datePattern")}
      rightSection={picker}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}
