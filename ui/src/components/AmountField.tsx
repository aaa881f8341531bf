import type { TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";

import { editableAmount } from "@/format/money";

import type { FieldProps } from "./fields";
import { TextField } from "./TextField";

/** An amount as `typedAmount` reads it, with its currency inside unless that is chosen beside it. */
export function AmountField({
  currency,
  ...props
}: FieldProps<string> &
  Omit<TextInputProps, "onChange"> & { currency?: string | null }): ReactNode {
  return (
    <TextField
      placeholder={editableAmount(0)}
      inputMode="decimal"
      rightSection={currency}
      rightSectionWidth={currency ? 48 : undefined}
      {...props}
    />
  );
}
