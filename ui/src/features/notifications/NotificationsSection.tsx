import { Button, Group, Stack, Switch, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { Check, Minus, X } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportSuccess } from "@/backend/toasts";
import type { ListenerSettings } from "@/bindings/ListenerSettings";
import type { ListenerState } from "@/bindings/ListenerState";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import { useFormTask } from "@/components/useFormTask";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { Addresses } from "./Addresses";
import { Received } from "./Received";

const looks: Record<ListenerState["state"], Look> = {
  off: { tone: "neutral", icon: Minus },
  listening: { tone: "good", icon: Check },
  failed: { tone: "bad", icon: X },
};

export function NotificationsSection(): ReactNode {
  const settings = useRead("listener_settings", null);
  const status = useRead("listener_status", null).data;
  const state = status?.state;
  const pill = state && (
    <Pill look={looks[state.state]}>
      {state.state === "listening"
        ? t("notifications.listener.listening", state)
        : t(`notifications.listener.${state.state}`)}
    </Pill>
  );
  return (
    <>
      <Section
        title={t("notifications.listener.title")}
        hint={t("notifications.listener.hint")}
        actions={pill}
      >
        {state?.state === "failed" && <Notice tone="bad">{say(state.problem)}</Notice>}
        <Loaded query={settings}>{(settings) => <ListenerForm settings={settings} />}</Loaded>
      </Section>
      <Addresses />
      <Received refusals={status?.refusals ?? []} />
    </>
  );
}

function ListenerForm({ settings }: { settings: ListenerSettings }): ReactNode {
  const form = useForm({ initialValues: settings });
  const task = useFormTask(form);
  const save = form.onSubmit((values) =>
    task.run(
      () => call("save_listener_settings", values),
      () => reportSuccess(t("common.saved")),
    ),
  );
  return (
    <form noValidate onSubmit={save}>
      <Stack gap="sm">
        <Switch
          label={t("notifications.listener.enabled")}
          {...form.getInputProps("enabled", { type: "checkbox" })}
        />
        <Group gap="sm" align="flex-start" wrap="nowrap">
          <TextInput
            w={250}
            label={t("notifications.listener.address")}
            description={t("notifications.listener.addressHint")}
            spellCheck={false}
            {...form.getInputProps("address")}
          />
          <TextInput
            flex={1}
            label={t("notifications.listener.publicUrl")}
            description={t("notifications.listener.publicHint")}
            spellCheck={false}
            {...form.getInputProps("public_url")}
          />
        </Group>
        {task.failure}
        <Group>
          <Button type="submit" loading={task.busy}>
            {t("common.save")}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
