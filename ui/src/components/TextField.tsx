import { TextInput, type TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";

import type { FieldProps } from "./fields";

/** A text input that reports its text, for a field that `bind` gives. */
export function TextField({
  onChange,
  ...props
}: FieldProps<string> & Omit<TextInputProps, "onChange">): ReactNode {
  return (
    <TextInput
      spellCheck={false}
      {...props}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}
