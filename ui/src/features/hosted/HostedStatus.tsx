import { Button, Group, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { RefreshCw } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { HostedView } from "@/bindings/HostedView";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { Dialog, useDialog } from "@/components/Dialog";
import { Finding } from "@/components/Finding";
import { Notice } from "@/components/Notice";
import { useProvider } from "@/features/accounts/useProvider";
import { formatDateTime, formatNearTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { providerScreens } from "./screens";

interface Props {
  subscription: SubscriptionDetail;
  hosted: HostedView;
}

/** Who runs a subscription, how fresh its page is, and what the provider's silence asks for. */
export function HostedStatus({ subscription, hosted }: Props): ReactNode {
  const { now } = useStatus();
  const task = useTask(reportFailure);
  const { id } = subscription;
  const provider = useProvider(subscription.provider)?.title ?? subscription.account;
  const Panel = providerScreens[subscription.provider]?.Panel;
  const absent = hosted.stage === "absent";
  const line = hosted.synced_at
    ? t("hosted.synced", { provider, time: formatNearTime(hosted.synced_at, { now }) })
    : t("hosted.neverSynced", { provider });
  return (
    <>
      <Trouble subscription={subscription} hosted={hosted} provider={provider} />
      <Group gap={6} mih={26} mt={-6}>
        <Text size="sm" c="dimmed">
          {absent ? t("hosted.absent", { provider }) : line}
        </Text>
        {!absent && (
          <Button
            variant="subtle"
            size="compact-sm"
            leftSection={<RefreshCw size={13} />}
            loading={task.busy}
            onClick={() => task.run(() => call("sync_subscription", { subscription: id }))}
          >
            {t("hosted.sync")}
          </Button>
        )}
      </Group>
      {Panel && <Panel subscription={subscription} />}
    </>
  );
}

function Trouble({
  subscription,
  hosted: { stage },
  provider,
}: Props & { provider: string }): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  if (!subscription.problem) return null;
  const actions: Partial<Record<typeof stage, [string, () => void]>> = {
    unconfirmed: [
      t("hosted.settle.action"),
      () => show(<SettleCreation subscription={subscription} provider={provider} />),
    ],
    absent: [
      t("hosted.dismiss"),
      () =>
        task.run(() =>
          call("settle_creation", { subscription: subscription.id, provider_id: null }),
        ),
    ],
  };
  const [label, run] = actions[stage] ?? [];
  return (
    <Notice
      tone={stage === "absent" ? "bad" : "warning"}
      title={t(`hosted.trouble.${stage}`, { provider })}
      action={
        label && (
          <Button variant="default" size="xs" onClick={run}>
            {label}
          </Button>
        )
      }
    >
      {say(subscription.problem)}
    </Notice>
  );
}

/** Neither answer is chosen for the person. */
function SettleCreation({
  subscription,
  provider,
}: {
  subscription: SubscriptionDetail;
  provider: string;
}): ReactNode {
  const form = useForm({ initialValues: { answer: "", provider_id: "" } });
  const { id, name, amount_minor: minor, currency, upcoming, timezone } = subscription;
  const { answer, provider_id } = form.values;
  async function settle(): Promise<void> {
    if (!answer) throw new Error(t("hosted.settle.choose"));
    await call("settle_creation", {
      subscription: id,
      provider_id: answer === "found" ? provider_id : null,
    });
  }
  const first = upcoming[0] ? formatDateTime(upcoming[0].due_at, timezone) : "";
  return (
    <Dialog
      title={t("hosted.settle.title", { provider, name })}
      confirm={t("hosted.settle.confirm")}
      success={t("hosted.settle.done")}
      size={520}
      form={form}
      action={settle}
    >
      {t("hosted.settle.body", { provider, name, first, amount: formatMoney({ minor, currency }) })}
      <Finding
        value={answer}
        onChange={(answer) => form.setValues({ answer })}
        answers={(["found", "missing"] as const).map((value) => ({
          value,
          label: t(`hosted.settle.${value}`),
          hint: t(`hosted.settle.${value}Hint`),
        }))}
      />
      {answer === "found" && (
        <TextInput
          label={t("hosted.idAt", { provider })}
          spellCheck={false}
          {...form.getInputProps("provider_id")}
        />
      )}
    </Dialog>
  );
}
