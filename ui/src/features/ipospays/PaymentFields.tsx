import { Button, Select, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { firstMistake } from "@/backend/call";
import { useAsk } from "@/backend/useAsk";
import type { IposMethod } from "@/bindings/IposMethod";
import { AmountField } from "@/components/AmountField";
import { choices, type Fields } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { TextField } from "@/components/TextField";
import { t } from "@/i18n";

interface Props {
  account: string;
  field: Fields<"customer_id" | "method" | "sec_code" | "amount" | "reference_id">;
}

function methodName({ kind, brand, masked }: IposMethod): string {
  return `${brand ?? t(`common.instrumentKind.${kind}`)} ${masked}`;
}

export function PaymentFields({ account, field }: Props): ReactNode {
  const [customer, method, code] = [field("customer_id"), field("method"), field("sec_code")];
  const [asked, ask] = useState(customer.value);
  const query = useAsk("list_ipospays_methods", { account, customer_id: asked }, asked !== "");
  const failure = query.error && firstMistake(query.error);
  const methods = query.data ?? [];
  const codes = methods.find(({ key }) => key === method.value)?.sec_codes ?? [];
  const find = (): void => (asked ? void query.refetch() : ask(customer.value.trim()));
  function choose(key: string): void {
    method.onChange(key);
    code.onChange("");
  }
  return (
    <>
      <Pair>
        <TextInput
          label={t("ipospays.customer")}
          spellCheck={false}
          {...customer}
          error={customer.error ?? failure}
          rightSectionWidth={58}
          rightSection={
            <Button variant="subtle" size="compact-sm" loading={query.isFetching} onClick={find}>
              {t("ipospays.find")}
            </Button>
          }
          onChange={(event) => {
            customer.onChange(event.currentTarget.value);
            ask("");
            choose("");
          }}
          onBlur={() => ask(customer.value.trim())}
          onKeyDown={(event) => {
            if (event.key !== "Enter") return;
            event.preventDefault();
            find();
          }}
        />
        <Select
          label={t("ipospays.method")}
          placeholder={t(query.data ? "ipospays.choose" : "ipospays.methodHint")}
          data={methods.map((it) => ({ value: it.key, label: methodName(it) }))}
          {...method}
          value={method.value || null}
          onChange={(key) => choose(key ?? "")}
        />
      </Pair>
      {codes[0] && (
        <Select
          label={t("ipospays.secCode")}
          data={[
            { value: "", label: t("ipospays.secDefault", { code: codes[0] }) },
            ...choices(codes, (it) => t(`ipospays.secCodes.${it}`)),
          ]}
          {...code}
          onChange={(chosen) => code.onChange(chosen ?? "")}
        />
      )}
      <Pair>
        <AmountField currency="USD" label={t("entry.amount")} {...field("amount")} />
        <TextField
          label={t("ipospays.referenceId")}
          placeholder={t("ipospays.referenceIdHint")}
          {...field("reference_id")}
        />
      </Pair>
    </>
  );
}
