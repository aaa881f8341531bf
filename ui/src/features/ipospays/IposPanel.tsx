import { Group, Paper, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { IposTermsInput } from "@/bindings/IposTermsInput";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { ActionButton, whyNot } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { bind, type Fields } from "@/components/fields";
import { Loaded } from "@/components/States";
import { typedAmount } from "@/format/money";
import { t } from "@/i18n";

import { Dates } from "./Dates";
import { PaymentFields } from "./PaymentFields";
import { ScheduleFields } from "./ScheduleFields";

interface Props {
  subscription: SubscriptionDetail;
}

/** What to look for in the portal, and the way to change the terms. */
export function IposPanel({ subscription }: Props): ReactNode {
  const show = useDialog();
  const query = useRead("show_ipospays_subscription", { subscription: subscription.id });
  return (
    <Loaded query={query}>
      {({ tpn, sec_code: code, edit, terms }) => {
        const facts = [
          [t("ipospays.customer"), terms.customer_id],
          [t("ipospays.referenceId"), terms.reference_id],
          [t("ipospays.tpn"), tpn],
          [t("ipospays.secCode"), code],
        ].filter(([, value]) => value);
        const action = {
          label: t("ipospays.edit.action"),
          refusal: whyNot(edit),
          run: () => show(<EditDialog subscription={subscription} terms={terms} />),
        };
        return (
          <Paper component="section" withBorder px="md" py="sm" radius={10}>
            <Group justify="space-between" wrap="nowrap">
              <Stack gap={2}>
                <Group gap="2px 20px">
                  {facts.map(([label, value]) => (
                    <Text key={label} size="sm">
                      <Text span inherit c="dimmed">
                        {label}
                      </Text>{" "}
                      {value}
                    </Text>
                  ))}
                </Group>
                {code && (
                  <Text size="xs" c="dimmed">
                    {t("ipospays.achReturns")}
                  </Text>
                )}
              </Stack>
              <ActionButton size="xs" flex="none" action={action} />
            </Group>
          </Paper>
        );
      }}
    </Loaded>
  );
}

function EditDialog({ subscription, terms }: Props & { terms: IposTermsInput }): ReactNode {
  const form = useForm({ initialValues: terms });
  const field: Fields<keyof IposTermsInput> = (name) => bind(form, name);
  const { id, name, account, instrument } = subscription;
  const input = { ...form.values, subscription: id, amount: typedAmount(form.values.amount) };
  return (
    <Dialog
      title={t("ipospays.edit.title", { name })}
      confirm={t("ipospays.edit.confirm")}
      success={t("ipospays.edit.done")}
      size={620}
      form={form}
      action={() => call("edit_ipospays_subscription", input)}
    >
      {instrument?.kind === "ach_token" && t("ipospays.edit.ach")}
      <PaymentFields account={account} field={field} />
      <ScheduleFields field={field} />
      <Dates inline schedule={{ ...form.values, account }} />
    </Dialog>
  );
}
