import { TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import type { FieldProps } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { editableAmount } from "@/format/money";
import { t } from "@/i18n";

/** A form's fields, named as the engine names them so that each refusal finds its input. */
export type Fields<Name extends string> = (name: Name) => FieldProps<string>;

interface TextProps extends FieldProps<string> {
  label: string;
  placeholder?: string;
  inputMode?: "numeric" | "email";
}

export function TextField({ onChange, ...props }: TextProps): ReactNode {
  return (
    <TextInput
      spellCheck={false}
      {...props}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function AmountField({
  onChange,
  ...props
}: FieldProps<string> & { label: string }): ReactNode {
  return (
    <TextInput
      placeholder={editableAmount(0)}
      inputMode="decimal"
      rightSection="USD"
      rightSectionWidth={48}
      {...props}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function PayerFields({
  field,
}: {
  field: Fields<"name" | "email" | "description" | "reference">;
}): ReactNode {
  return (
    <>
      <Pair>
        <TextField label={t("entry.name")} {...field("name")} />
        <TextField label={t("entry.email")} inputMode="email" {...field("email")} />
      </Pair>
      <Pair>
        <TextField
          label={t("entry.description")}
          placeholder={t("common.optional")}
          {...field("description")}
        />
        <TextField label={t("entry.reference")} {...field("reference")} />
      </Pair>
    </>
  );
}
