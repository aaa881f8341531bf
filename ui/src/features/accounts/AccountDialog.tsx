import { Autocomplete, Group, NumberInput, Select, TextInput } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import type { ComponentType, ReactNode } from "react";
import { useLocation } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { Account } from "@/bindings/Account";
import type { Provider } from "@/bindings/Provider";
import { Dialog } from "@/components/Dialog";
import { Disclosure } from "@/components/Disclosure";
import { choices } from "@/components/fields";
import { t } from "@/i18n";

import { CredentialFields } from "./CredentialFields";
import { FenaOptions } from "./options/FenaOptions";
import { IposOptions } from "./options/IposOptions";
import type { OptionsProps } from "./options/props";
import { TpayOptions } from "./options/TpayOptions";
import { accountInput, type AccountValues, accountValues } from "./values";

const optionFields: Partial<Record<Provider, ComponentType<OptionsProps>>> = {
  tpay: TpayOptions,
  ipospays: IposOptions,
  fena: FenaOptions,
};

/** Edits the account, or adds one if none is given. Then its connection is tested. */
export function AccountDialog({ account }: { account?: Account }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({ initialValues: accountValues(account) });
  const providers = useRead("list_providers", null).data ?? [];
  const provider = providers.find((it) => it.provider === form.values.provider);
  const Options = optionFields[form.values.provider];
  // An address belongs to one provider and one of its systems.
  form.watch("provider", () =>
    form.setValues({ environment: "production", base_url: "", options: undefined }),
  );
  form.watch("environment", () => form.setFieldValue("base_url", ""));
  return (
    <Dialog
      title={account ? t("accounts.editTitle", { name: account.name }) : t("accounts.addTitle")}
      confirm={t("accounts.addConfirm")}
      size={560}
      form={form}
      action={() =>
        call(account ? "edit_account" : "add_account", accountInput(form.values, provider))
      }
      onDone={({ name }) =>
        navigate(`/settings?${new URLSearchParams({ section: "accounts", test: name })}`)
      }
    >
      {!account && (
        <TextInput
          label={t("accounts.fields.name")}
          placeholder={t("accounts.fields.nameHint")}
          data-autofocus
          {...form.getInputProps("name")}
        />
      )}
      <Group gap="sm" grow align="flex-start">
        {!account && (
          <Select
            label={t("accounts.fields.provider")}
            data={providers.map(({ provider, title }) => ({ value: provider, label: title }))}
            {...form.getInputProps("provider")}
          />
        )}
        <Select
          label={t("accounts.fields.environment")}
          data={choices(provider?.environments ?? [], (it) => t(`accounts.environments.${it}`))}
          {...form.getInputProps("environment")}
        />
      </Group>
      <CredentialFields
        form={form}
        fields={provider?.credential_fields ?? []}
        stores={account ? ["unchanged", "keychain", "variables"] : ["keychain", "variables"]}
      />
      {Options && provider && (
        <Options
          value={form.values.options ?? provider.default_options}
          errors={form.errors}
          onChange={(options) => form.setFieldValue("options", options)}
        />
      )}
      <Advanced form={form} homeZone={provider?.home_zone} />
    </Dialog>
  );
}

function Advanced({
  form,
  homeZone,
}: {
  form: UseFormReturnType<AccountValues>;
  homeZone?: string;
}): ReactNode {
  return (
    <Disclosure label={t("accounts.fields.advanced")}>
      <TextInput
        label={t("accounts.fields.address")}
        placeholder={t("accounts.fields.addressHint")}
        spellCheck={false}
        {...form.getInputProps("base_url")}
      />
      <Group gap="sm" grow align="flex-start" wrap="nowrap">
        <Autocomplete
          label={t("accounts.fields.timezone")}
          placeholder={homeZone}
          data={Intl.supportedValuesOf("timeZone")}
          limit={20}
          {...form.getInputProps("timezone")}
        />
        <NumberInput
          label={t("accounts.fields.concurrency")}
          placeholder={t("accounts.fields.standard")}
          {...form.getInputProps("concurrency")}
        />
        <NumberInput
          label={t("accounts.fields.timeout")}
          placeholder={t("accounts.fields.standard")}
          {...form.getInputProps("timeout_seconds")}
        />
      </Group>
    </Disclosure>
  );
}
