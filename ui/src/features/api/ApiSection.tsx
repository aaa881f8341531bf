import { Switch } from "@mantine/core";
import { Check, KeyRound, Minus } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { Pill } from "@/components/Status";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { AccountAccess } from "./AccountAccess";
import { Callbacks } from "./Callbacks";

export function ApiSection(): ReactNode {
  const accounts = useRead("list_api_accounts", null);
  return (
    <>
      <Answering />
      <Section title={t("api.access.title")} hint={t("api.access.hint")}>
        <Loaded query={accounts}>
          {(accounts) =>
            accounts.length === 0 ? (
              <Empty icon={KeyRound} title={t("api.access.noAccounts")} />
            ) : (
              accounts.map((it) => <AccountAccess key={it.account} account={it} />)
            )
          }
        </Loaded>
      </Section>
      <Callbacks />
    </>
  );
}

function Answering(): ReactNode {
  const enabled = useRead("api_settings", null).data?.enabled ?? false;
  const listener = useRead("listener_status", null).data?.state;
  const task = useTask(reportFailure);
  const pill =
    enabled && listener?.state === "listening" ? (
      <Pill look={{ tone: "good", icon: Check }}>
        {t("notifications.listener.listening", listener)}
      </Pill>
    ) : (
      <Pill look={{ tone: "neutral", icon: Minus }}>
        {t(enabled ? "notifications.listener.failed" : "api.off")}
      </Pill>
    );
  return (
    <Section title={t("api.title")} hint={t("api.hint")} actions={pill}>
      {enabled && listener?.state === "failed" && (
        <Notice tone="bad">{say(listener.problem)}</Notice>
      )}
      <Switch
        label={t("api.enabled")}
        description={t("api.enabledHint")}
        checked={enabled}
        onChange={() => task.run(() => call("save_api_settings", { enabled: !enabled }))}
      />
    </Section>
  );
}
