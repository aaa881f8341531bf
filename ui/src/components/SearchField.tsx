import { TextInput } from "@mantine/core";
import { useDebouncedCallback, useHotkeys } from "@mantine/hooks";
import { Search } from "lucide-react";
import { type ReactNode, useRef } from "react";

const DELAY_MS = 150;

interface Props {
  label: string;
  placeholder: string;
  width?: number;
  /** What it starts with. Give it a new `key` to start again. */
  initial?: string;
  onSearch: (text: string) => void;
}

/** Searches as one types. The `/` key reaches it from anywhere on its screen. */
export function SearchField(props: Props): ReactNode {
  const { label, placeholder, width = 270, initial, onSearch } = props;
  const field = useRef<HTMLInputElement>(null);
  const search = useDebouncedCallback(onSearch, DELAY_MS);
  useHotkeys([["/", () => field.current?.focus()]]);
  return (
    <TextInput
      ref={field}
      w={width}
      aria-label={label}
      placeholder={placeholder}
      leftSection={<Search size={15} />}
      spellCheck={false}
      defaultValue={initial}
      onChange={(event) => search(event.currentTarget.value)}
    />
  );
}
