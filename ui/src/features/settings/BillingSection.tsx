import { Button, NumberInput, Stack } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportSuccess } from "@/backend/toasts";
import type { BillingSettings } from "@/bindings/BillingSettings";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { useFormTask } from "@/components/useFormTask";
import { t } from "@/i18n";

export function BillingSection(): ReactNode {
  const settings = useRead("billing_settings", null);
  return (
    <Section title={t("settings.billing.lateTitle")} hint={t("settings.billing.lateHint")}>
      <Loaded query={settings}>{(settings) => <BillingForm settings={settings} />}</Loaded>
    </Section>
  );
}

function BillingForm({ settings }: { settings: BillingSettings }): ReactNode {
  const form = useForm<{ max_lateness_days: number | string }>({ initialValues: settings });
  const task = useFormTask(form);
  const save = form.onSubmit(({ max_lateness_days: days }) =>
    task.run(
      () => call("save_billing_settings", { ...settings, max_lateness_days: Number(days) }),
      () => reportSuccess(t("common.saved")),
    ),
  );
  return (
    <form noValidate onSubmit={save}>
      <Stack gap="sm" align="flex-start">
        <NumberInput
          label={t("settings.billing.lateness")}
          styles={{ wrapper: { width: 120 } }}
          {...form.getInputProps("max_lateness_days")}
        />
        {task.failure}
        <Button type="submit" loading={task.busy}>
          {t("common.save")}
        </Button>
      </Stack>
    </form>
  );
}
