import type { ReactNode } from "react";

import type { Fields } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { TextField } from "@/components/TextField";
import { t } from "@/i18n";

interface Props {
  field: Fields<"name" | "email" | "description" | "reference">;
  /** What the reference is called and may hold, where the provider shows it to the payer. */
  reference?: { label: string; description: string };
  autoFocus?: boolean;
}

export function PayerFields({ field, reference, autoFocus }: Props): ReactNode {
  return (
    <>
      <Pair>
        <TextField label={t("entry.name")} autoFocus={autoFocus} {...field("name")} />
        <TextField label={t("entry.email")} inputMode="email" {...field("email")} />
      </Pair>
      <Pair>
        <TextField
          label={t("entry.description")}
          placeholder={t("common.optional")}
          {...field("description")}
        />
        <TextField label={t("entry.reference")} {...reference} {...field("reference")} />
      </Pair>
    </>
  );
}
