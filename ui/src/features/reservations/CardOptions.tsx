import { Group, Select, TextInput } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { CardOptions } from "@/bindings/CardOptions";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { Dialog } from "@/components/Dialog";
import { choices } from "@/components/fields";
import { t } from "@/i18n";

export const noCardOptions: CardOptions = { pre_authorise: "no", statement_text: "" };

export function CardOptionsFields<Values extends CardOptions>({
  form,
}: {
  form: UseFormReturnType<Values>;
}): ReactNode {
  return (
    <Group gap="sm" grow align="flex-start" wrap="nowrap">
      <Select
        label={t("reservations.options.preAuthorise")}
        data={choices(["no", "automatic", "manual"], (it) => t(`reservations.options.modes.${it}`))}
        {...form.getInputProps("pre_authorise")}
      />
      <TextInput
        label={t("reservations.options.statement")}
        placeholder={t("reservations.options.statementHint")}
        {...form.getInputProps("statement_text")}
      />
    </Group>
  );
}

export function CardOptionsDialog(props: {
  subscription: SubscriptionBrief;
  options: CardOptions;
}): ReactNode {
  const { id, name } = props.subscription;
  const form = useForm({ initialValues: props.options });
  return (
    <Dialog
      title={t("reservations.options.title", { name })}
      confirm={t("reservations.options.confirm")}
      success={t("reservations.options.done")}
      size={600}
      form={form}
      action={() => call("change_card_options", { subscription: id, ...form.values })}
    >
      {t("reservations.options.body")}
      <CardOptionsFields form={form} />
    </Dialog>
  );
}
