import type { ReactNode } from "react";

import type { ProviderOptions } from "@/bindings/ProviderOptions";

export interface OptionsProps {
  value: ProviderOptions;
  onChange: (value: ProviderOptions) => void;
  /** By field. An input with the field's name as its `data-path` gets the focus. */
  errors: Partial<Record<string, ReactNode>>;
}
