import { Button, Divider, Group, Paper, Stack, Switch, Text } from "@mantine/core";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { ApiAccount } from "@/bindings/ApiAccount";
import type { ApiToken } from "@/bindings/ApiToken";
import { useDialog } from "@/components/Dialog";
import { formatDate } from "@/format/dates";
import { t } from "@/i18n";

import { NewTokenDialog, RevokeDialog, SecretDialog } from "./dialogs";

export function AccountAccess(props: { account: ApiAccount }): ReactNode {
  const { account, allow_private: allowed } = props.account;
  const tokens = useRead("list_api_tokens", null).data?.filter((it) => it.account === account);
  const [show, task] = [useDialog(), useTask(reportFailure)];
  const showSecret = (): void =>
    task.run(
      () => call("callback_secret", { account, renew: false }),
      (secret) => show(<SecretDialog account={account} secret={secret} />),
    );
  return (
    <Paper withBorder p="sm">
      <Stack gap={8}>
        <Group justify="space-between" wrap="nowrap">
          <Text fw={600} truncate>
            {account}
          </Text>
          <Group gap={8} wrap="nowrap" flex="none">
            <Button variant="default" size="xs" onClick={showSecret}>
              {t("api.secret.show")}
            </Button>
            <Button
              variant="default"
              size="xs"
              leftSection={<Plus size={14} />}
              onClick={() => show(<NewTokenDialog account={account} />)}
            >
              {t("api.tokens.add")}
            </Button>
          </Group>
        </Group>
        {tokens?.length === 0 && (
          <Text size="sm" c="dimmed">
            {t("api.tokens.none")}
          </Text>
        )}
        {tokens?.map((token) => (
          <TokenLine key={token.id} token={token} />
        ))}
        <Divider />
        <Switch
          label={t("api.access.allowPrivate")}
          checked={allowed}
          onChange={() =>
            task.run(() => call("save_callback_rule", { account, allow_private: !allowed }))
          }
        />
      </Stack>
    </Paper>
  );
}

function TokenLine({ token }: { token: ApiToken }): ReactNode {
  const show = useDialog();
  return (
    <Group gap="sm" wrap="nowrap">
      <Text size="sm" flex={1} truncate>
        {token.name} {token.masked}
      </Text>
      <Text size="xs" c="dimmed" flex="none">
        {token.id} · {t("api.tokens.created", { date: formatDate(token.created_at) })}
      </Text>
      <Button
        variant="subtle"
        color="gray"
        size="compact-sm"
        onClick={() => show(<RevokeDialog token={token} />)}
      >
        {t("api.tokens.revoke")}
      </Button>
    </Group>
  );
}
