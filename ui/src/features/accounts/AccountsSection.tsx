import { Button, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { useSearchParams } from "wouter";

import { call, describe } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { useTask } from "@/backend/useTask";
import type { Account } from "@/bindings/Account";
import { ActionMenu } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { t } from "@/i18n";

import { AccountDialog } from "./AccountDialog";
import { AccountProblemNotice } from "./AccountProblemNotice";
import { NoAccounts } from "./NoAccounts";
import { useProvider } from "./useProvider";

export function AccountsSection(): ReactNode {
  const accounts = useRead("list_accounts", null);
  const show = useDialog();
  const add = (
    <Button
      variant="default"
      leftSection={<Plus size={15} />}
      onClick={() => show(<AccountDialog />)}
    >
      {t("accounts.add")}
    </Button>
  );
  return (
    <Section title={t("accounts.heading")} hint={t("accounts.hint")} actions={add}>
      <Loaded query={accounts}>
        {(accounts) =>
          accounts.length === 0 ? (
            <NoAccounts />
          ) : (
            accounts.map((it) => <AccountCard key={it.name} account={it} />)
          )
        }
      </Loaded>
    </Section>
  );
}

function AccountCard({ account }: { account: Account }): ReactNode {
  const { name, secrets_env: prefix } = account;
  const show = useDialog();
  const { demo } = useStatus();
  const provider = useProvider(account.provider);
  const { test, busy, result } = useConnectionTest(account);
  const remove = {
    label: t("accounts.remove"),
    danger: true,
    run: () => show(<RemoveDialog name={name} />),
  };
  return (
    <Paper component="section" withBorder p="md" radius={10}>
      <Stack gap="sm">
        <Group gap={6} wrap="nowrap">
          <div style={{ flex: 1, overflowWrap: "anywhere" }}>
            <Title order={3} fz="md">
              {name}
            </Title>
            <Text size="xs" c="dimmed">
              {provider?.title} ·{" "}
              {demo ? t("accounts.simulated") : t(`accounts.environments.${account.environment}`)}
            </Text>
          </div>
          <Button size="xs" variant="default" loading={busy} onClick={test}>
            {t("accounts.test")}
          </Button>
          <Button
            size="xs"
            variant="default"
            onClick={() => show(<AccountDialog account={account} />)}
          >
            {t("accounts.edit")}
          </Button>
          <ActionMenu small label={t("accounts.more", { name })} actions={[remove]} />
        </Group>
        <Facts across>
          <Fact label={t("accounts.fields.credentials")}>
            {prefix ? t("accounts.inVariables", { prefix }) : t("accounts.inKeychain")}
          </Fact>
          <Fact label={t("accounts.fields.timezone")}>{account.timezone}</Fact>
          <Fact label={t("accounts.fields.address")}>{account.base_url}</Fact>
        </Facts>
        {account.problem ? <AccountProblemNotice account={account} /> : result}
      </Stack>
    </Paper>
  );
}

/** Also tests by itself when the address says `test=NAME`, as it does after the account is saved. */
function useConnectionTest({ name }: Account): {
  test: () => void;
  busy: boolean;
  result: ReactNode;
} {
  const [query, setQuery] = useSearchParams();
  const [passed, setPassed] = useState(false);
  const task = useTask();
  function test(): void {
    setPassed(false);
    task.run(
      () => call("test_connection", { account: name }),
      () => setPassed(true),
    );
  }
  const asked = query.get("test") === name;
  const answer = useEffectEvent(() => {
    setQuery({ section: "accounts" }, { replace: true });
    test();
  });
  useEffect(() => {
    if (asked) answer();
  }, [asked]);
  const result = task.error ? (
    <Notice tone="bad" title={t("accounts.notConnected")}>
      {describe(task.error)}
    </Notice>
  ) : (
    passed && <Notice tone="good">{t("accounts.connected")}</Notice>
  );
  return { test, busy: task.busy, result };
}

function RemoveDialog({ name }: { name: string }): ReactNode {
  return (
    <Dialog
      title={t("accounts.removeTitle", { name })}
      confirm={t("accounts.remove")}
      success={t("accounts.removed")}
      danger
      action={() => call("remove_account", { account: name })}
    >
      {t("accounts.removeBody")}
    </Dialog>
  );
}
