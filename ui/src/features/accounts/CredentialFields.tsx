import { Group, Input, PasswordInput, SegmentedControl, Text, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import type { CredentialField } from "@/bindings/CredentialField";
import { Disclosure } from "@/components/Disclosure";
import { choices } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { say } from "@/format/say";
import { t } from "@/i18n";

import type { AccountValues, CredentialStore } from "./values";

interface Props {
  form: UseFormReturnType<AccountValues>;
  fields: CredentialField[];
  stores: CredentialStore[];
}

/** With no keychain it says so, and leaves the choice of another place to the person. */
export function CredentialFields({ form, fields, stores }: Props): ReactNode {
  const { store, secrets_env } = form.values;
  const problem = useRead("keychain_problem", null, { enabled: store === "keychain" }).data;
  const prefix = secrets_env.trim() || "SHOP";
  const names = fields.map((field) => `${prefix}_${field.toUpperCase()}`).join(", ");
  return (
    <>
      <Input.Wrapper label={t("accounts.fields.credentials")} labelElement="div">
        <SegmentedControl
          fullWidth
          aria-label={t("accounts.fields.credentials")}
          data={choices(stores, (store) => t(`accounts.stores.${store}`))}
          {...form.getInputProps("store")}
        />
      </Input.Wrapper>
      {store === "variables" && (
        <TextInput
          label={t("accounts.fields.prefix")}
          placeholder="SHOP"
          description={t("accounts.fields.prefixHint", { names })}
          spellCheck={false}
          {...form.getInputProps("secrets_env")}
        />
      )}
      {store === "keychain" && problem && (
        <Notice tone="warning" title={t("accounts.noKeychain")}>
          {t("accounts.noKeychainHint")}
          <Disclosure label={t("accounts.noKeychainCause")}>{say(problem)}</Disclosure>
        </Notice>
      )}
      {store === "keychain" && !problem && (
        <div>
          <Group gap="sm" grow align="flex-start" wrap="nowrap">
            {fields.map((field) => (
              <PasswordInput
                key={field}
                label={t(`accounts.fields.${field}`)}
                autoComplete="off"
                {...form.getInputProps(field)}
                value={form.values[field] ?? ""}
              />
            ))}
          </Group>
          <Text size="xs" c="dimmed" mt={5}>
            {t("accounts.keychainHint")}
          </Text>
        </div>
      )}
    </>
  );
}
