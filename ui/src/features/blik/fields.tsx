import { Anchor, Select, Text, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { AmountField } from "@/components/AmountField";
import { Disclosure } from "@/components/Disclosure";
import type { FieldProps } from "@/components/fields";
import { Pair } from "@/components/Pair";
import { t } from "@/i18n";

import { useBlikAccounts } from "./useBlikAccounts";

/** The part of a form that a field needs, whatever its values are. */
export interface FormProps {
  form: Pick<UseFormReturnType<Record<string, unknown>>, "getInputProps">;
}

export function PayerFields({ form }: FormProps): ReactNode {
  const accounts = useBlikAccounts() ?? [];
  return (
    <Pair>
      {accounts.length > 1 && (
        <Select
          label={t("blik.fields.account")}
          data={accounts}
          {...form.getInputProps("account")}
        />
      )}
      <TextInput label={t("blik.fields.name")} data-autofocus {...form.getInputProps("name")} />
      <TextInput
        label={t("blik.fields.email")}
        inputMode="email"
        {...form.getInputProps("email")}
      />
    </Pair>
  );
}

export function MoneyField(props: FormProps & { path: string; label: string }): ReactNode {
  return (
    <AmountField
      label={props.label}
      currency="PLN"
      {...(props.form.getInputProps(props.path) as FieldProps<string>)}
    />
  );
}

export function AmountFields({ form }: FormProps): ReactNode {
  return (
    <Pair>
      <MoneyField form={form} path="amount" label={t("blik.fields.amount")} />
      <TextInput
        label={t("blik.fields.tax_id")}
        placeholder={t("common.optional")}
        {...form.getInputProps("tax_id")}
      />
    </Pair>
  );
}

/** The code, with what Tpay requires to be shown beside it. */
export function CodeFields({ form }: FormProps): ReactNode {
  const { demo } = useStatus();
  const task = useTask(reportFailure);
  return (
    <>
      <TextInput
        label={t("blik.fields.code")}
        description={t(demo ? "blik.fields.demoCodeHint" : "blik.fields.codeHint")}
        placeholder="000 000"
        inputMode="numeric"
        autoComplete="off"
        styles={{ wrapper: { width: 150 }, input: { letterSpacing: "0.15em", fontWeight: 600 } }}
        {...form.getInputProps("code")}
      />
      <Text size="xs" c="dimmed">
        {t("blik.consent.text")}
        {(["terms", "clause"] as const).map((document) => (
          <Anchor
            key={document}
            component="button"
            type="button"
            inherit
            ml={8}
            title={t(`blik.consent.${document}Url`)}
            onClick={() =>
              task.run(() => call("open_link", { url: t(`blik.consent.${document}Url`) }))
            }
          >
            {t(`blik.consent.${document}`)}
          </Anchor>
        ))}
      </Text>
      <DeviceFields form={form} />
    </>
  );
}

export function DeviceFields({ form }: FormProps): ReactNode {
  const own = useRead("this_device", null).data;
  return (
    <Disclosure label={t("blik.fields.device")}>
      <Text size="xs" c="dimmed">
        {t("blik.fields.deviceHint")}
      </Text>
      <Pair>
        <TextInput
          label={t("blik.fields.ip")}
          placeholder={own?.ip}
          {...form.getInputProps("ip")}
        />
        <TextInput label={t("blik.fields.user_agent")} {...form.getInputProps("user_agent")} />
      </Pair>
    </Disclosure>
  );
}
