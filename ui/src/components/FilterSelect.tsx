import { Select } from "@mantine/core";
import type { ReactNode } from "react";

interface Props<Value extends string> {
  label: string;
  /** The name of the choice that lets every row through. */
  any: string;
  options: { value: Value; label: string }[];
  value: Value | undefined;
  onChange: (value: Value | undefined) => void;
  width?: number;
}

/** Narrows a list. One that is in use stands out, since it hides rows. */
export function FilterSelect<Value extends string>(props: Props<Value>): ReactNode {
  const { label, any, options, value, onChange, width = 160 } = props;
  return (
    <Select
      w={width}
      aria-label={label}
      className="filter"
      mod={{ narrowing: value !== undefined }}
      maxDropdownHeight={420}
      comboboxProps={{ width: "max-content", position: "bottom-start" }}
      styles={{ dropdown: { minWidth: width } }}
      data={[{ value: "", label: any }, ...options]}
      value={value ?? ""}
      onChange={(chosen) => onChange(options.find((it) => it.value === chosen)?.value)}
    />
  );
}
