import { Select } from "@mantine/core";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { t } from "@/i18n";

interface Props {
  value?: string;
  width?: number;
  onChange: (account: string | undefined) => void;
}

/** Narrows a screen to one account. Absent while there is only one. */
export function AccountFilter({ value, width = 170, onChange }: Props): ReactNode {
  const accounts = useRead("list_accounts", null).data ?? [];
  return (
    accounts.length > 1 && (
      <Select
        w={width}
        aria-label={t("subscriptions.account")}
        data={[
          { value: "", label: t("subscriptions.anyAccount") },
          ...accounts.map((it) => it.name),
        ]}
        value={value ?? ""}
        onChange={(account) => onChange(account === null || account === "" ? undefined : account)}
      />
    )
  );
}
