import { Button, Group, Paper, Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportSuccess } from "@/backend/toasts";
import type { NotificationAddress } from "@/bindings/NotificationAddress";
import { Copyable } from "@/components/Facts";
import { Section } from "@/components/Page";
import { useFormTask } from "@/components/useFormTask";
import { t } from "@/i18n";

export function Addresses(): ReactNode {
  const addresses = useRead("notification_addresses", null).data;
  if (!addresses?.length) return null;
  return (
    <Section title={t("notifications.addresses.title")}>
      {addresses.map((address) => {
        const where = address.provider === "tpay" ? "tpay" : "tbc";
        return (
          <Paper key={address.account} withBorder p="sm">
            <Stack gap={4}>
              <Text size="sm" fw={600}>
                {address.account}
              </Text>
              {address.url && <Copyable value={address.url} />}
              <Text size="xs" c="dimmed">
                {t(`notifications.addresses.${address.url ? where : "noPublic"}`)}
              </Text>
              {address.needs_merchant_id && <MerchantIdForm address={address} />}
            </Stack>
          </Paper>
        );
      })}
    </Section>
  );
}

function MerchantIdForm({ address }: { address: NotificationAddress }): ReactNode {
  const form = useForm({ initialValues: { merchant_id: address.merchant_id ?? "" } });
  const task = useFormTask(form);
  const save = form.onSubmit((values) =>
    task.run(
      () => call("save_merchant_id", { account: address.account, ...values }),
      () => reportSuccess(t("common.saved")),
    ),
  );
  return (
    <form noValidate onSubmit={save}>
      <TextInput
        mt={6}
        label={t("notifications.addresses.merchantId")}
        description={t("notifications.addresses.merchantHint")}
        inputMode="numeric"
        styles={{ wrapper: { width: 160 } }}
        inputContainer={(input) => (
          <Group gap={8} align="flex-start">
            {input}
            <Button type="submit" variant="default" loading={task.busy}>
              {t("notifications.addresses.saveId")}
            </Button>
          </Group>
        )}
        {...form.getInputProps("merchant_id")}
      />
      {task.failure}
    </form>
  );
}
