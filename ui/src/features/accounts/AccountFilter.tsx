import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { FilterSelect } from "@/components/FilterSelect";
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
      <FilterSelect
        width={width}
        label={t("subscriptions.account")}
        any={t("subscriptions.anyAccount")}
        options={accounts.map(({ name }) => ({ value: name, label: name }))}
        value={value}
        onChange={onChange}
      />
    )
  );
}
