import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

/** What a field made of several inputs takes from `form.getInputProps`. */
export interface FieldProps<Value> {
  value: Value;
  error?: ReactNode;
  onChange: (value: Value) => void;
  /** Marks the input that gets the focus when the engine refuses the field. */
  "data-path"?: string;
}

/** Binds such a field to a form, keeping the type of its value. */
export function bind<Values, Path extends keyof Values & string>(
  form: UseFormReturnType<Values>,
  path: Path,
): FieldProps<Values[Path]> {
  return form.getInputProps(path) as FieldProps<Values[Path]>;
}

/** The options of a `Select`, from their values and a way to name each. */
export function choices<const Value extends string>(
  values: readonly Value[],
  label: (value: Value) => string,
): { value: Value; label: string }[] {
  return values.map((value) => ({ value, label: label(value) }));
}

/** Leaves choices out, but never the present one, so that a refusal of it can be understood. */
export function offered<const Value extends string>(
  values: readonly Value[],
  without: NoInfer<Value>[],
  present: NoInfer<Value>,
): Value[] {
  return values.filter((value) => value === present || !without.includes(value));
}

/** A form's fields, named as the engine names them so that each refusal finds its input. */
export type Fields<Name extends string> = (name: Name) => FieldProps<string>;
