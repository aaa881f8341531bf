import { Group, Select, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

import type { CardAccount } from "@/bindings/CardAccount";
import { t } from "@/i18n";

export interface PayerValues {
  account: string;
  name: string;
  email: string;
}

interface Props<Values> {
  form: UseFormReturnType<Values>;
  accounts: CardAccount[];
}

export function PayerFields<Values extends PayerValues>(props: Props<Values>): ReactNode {
  const { form, accounts } = props;
  return (
    <>
      {accounts.length > 1 && (
        <Select
          label={t("cards.form.account")}
          data={accounts.map((it) => it.account)}
          {...form.getInputProps("account")}
        />
      )}
      <Group gap="sm" align="flex-start" grow>
        <TextInput label={t("cards.form.name")} data-autofocus {...form.getInputProps("name")} />
        <TextInput label={t("cards.form.email")} type="email" {...form.getInputProps("email")} />
      </Group>
    </>
  );
}
