import { Select, SimpleGrid, Text, TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { Disclosure } from "@/components/Disclosure";
import { choices } from "@/components/fields";
import { t } from "@/i18n";

import type { OptionsProps } from "./props";

type TextOption = "company_id" | "integration" | "bank_account" | "extra_holidays";

export function FenaOptions({ value, onChange, errors }: OptionsProps): ReactNode {
  const routes = useRead("list_fena_routes", null).data ?? [];
  if (value.provider !== "fena") return null;
  const text = (name: TextOption, placeholder?: string): ReactNode => (
    <TextInput
      label={t(`fena.options.${name}`)}
      placeholder={placeholder}
      spellCheck={false}
      data-path={name}
      error={errors[name]}
      value={value[name]}
      onChange={(event) => onChange({ ...value, [name]: event.currentTarget.value })}
    />
  );
  return (
    <>
      <SimpleGrid cols={2} spacing="sm">
        <Select
          label={t("fena.options.api")}
          data={choices(["merchant", "partner"], (api) => t(`fena.options.apis.${api}`))}
          value={value.api}
          onChange={(api) => api && onChange({ ...value, api, company_id: "", integration: "" })}
        />
        {value.api === "partner" && text("company_id")}
      </SimpleGrid>
      <Disclosure label={t("fena.options.more")}>
        <SimpleGrid cols={2} spacing="sm" verticalSpacing="sm">
          {value.api === "partner" && text("integration", t("common.optional"))}
          {text("bank_account", t("fena.options.defaultAccount"))}
          {text("extra_holidays", t("fena.options.holidaysHint"))}
        </SimpleGrid>
        <Text size="xs" c="dimmed">
          {t("fena.options.pathsHint")}
        </Text>
        {routes.map(({ call, ...standard }) => (
          <TextInput
            key={call}
            size="xs"
            label={t(`fena.options.calls.${call}`)}
            placeholder={standard[value.api]}
            spellCheck={false}
            data-path={call}
            error={errors[call]}
            value={value.routes[call] ?? ""}
            onChange={({ currentTarget }) =>
              onChange({ ...value, routes: { ...value.routes, [call]: currentTarget.value } })
            }
          />
        ))}
      </Disclosure>
    </>
  );
}
