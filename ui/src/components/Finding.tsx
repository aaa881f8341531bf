import { Radio, Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { t } from "@/i18n";

interface Props {
  value: string | null;
  onChange: (value: string) => void;
  answers: { value: string; label: string; hint: string }[];
}

/** Asks what a person found in a provider's portal. No answer is chosen for them. */
export function Finding({ value, onChange, answers }: Props): ReactNode {
  return (
    <Radio.Group label={t("common.finding")} value={value} onChange={onChange}>
      <Stack gap="xs" mt={6}>
        {answers.map(({ value, label, hint }) => (
          <Radio key={value} value={value} label={label} description={hint} />
        ))}
      </Stack>
    </Radio.Group>
  );
}
