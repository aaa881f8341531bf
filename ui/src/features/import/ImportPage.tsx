import { Button, Code, Group, Select, Table } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";

import { call, describe, fieldErrors } from "@/backend/call";
import { reportSuccess, useRead } from "@/backend/queries";
import { useTask } from "@/backend/useTask";
import type { ImportReport } from "@/bindings/ImportReport";
import { Dialog, useDialog } from "@/components/Dialog";
import { Notice } from "@/components/Notice";
import { Page } from "@/components/Page";
import { PathField } from "@/components/PathField";
import { Loaded } from "@/components/States";
import { NoAccounts } from "@/features/accounts/NoAccounts";
import { listHref } from "@/features/subscriptions/useFilter";
import { say, t } from "@/i18n";

import { FileFormat } from "./FileFormat";

interface Source {
  account: string;
  path: string;
}

export function ImportPage(): ReactNode {
  const accounts = useRead("list_accounts", null);
  return (
    <Page
      title={t("import.title")}
      subtitle={t("import.subtitle")}
      parent={{ href: listHref(), label: t("subscriptions.title") }}
    >
      <Loaded query={accounts}>
        {(accounts) =>
          accounts.length > 0 ? (
            <ImportForm accounts={accounts.map(({ name }) => name)} />
          ) : (
            <NoAccounts />
          )
        }
      </Loaded>
      <FileFormat />
    </Page>
  );
}

function ImportForm({ accounts }: { accounts: string[] }): ReactNode {
  const [source, setSource] = useState<Source>({ account: accounts[0] ?? "", path: "" });
  const [checked, setChecked] = useState<{ source: Source; report: ImportReport }>();
  const task = useTask();
  const change = (part: Partial<Source>): void => {
    setSource({ ...source, ...part });
    task.clearError();
  };
  const pathError = fieldErrors(task.error).find(({ field }) => field === "path");
  return (
    <>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          setChecked(undefined);
          task.run(
            () => call("import_subscriptions", { ...source, dry_run: true }),
            (report) => setChecked({ source, report }),
          );
        }}
      >
        <Group gap="sm" align="flex-start" wrap="nowrap">
          <Select
            w={170}
            label={t("import.account")}
            data={accounts}
            value={source.account}
            onChange={(account) => change({ account: account ?? source.account })}
          />
          <div style={{ flex: 1 }}>
            <PathField
              label={t("import.file")}
              filter={{ name: t("import.file"), extensions: ["csv"] }}
              value={source.path}
              error={pathError && say(pathError.message)}
              onChange={(path) => change({ path })}
            />
          </div>
          <Button
            type="submit"
            mt={23}
            variant={checked?.source === source ? "default" : "filled"}
            loading={task.busy}
          >
            {t("import.check")}
          </Button>
        </Group>
      </form>
      {task.error !== null && !pathError && <Mistakes error={task.error} />}
      {checked?.source === source && <Ready {...checked} />}
    </>
  );
}

function Ready({
  source,
  report: { created, unchanged },
}: {
  source: Source;
  report: ImportReport;
}): ReactNode {
  const show = useDialog();
  const [, navigate] = useLocation();
  const dialog = (
    <Dialog
      title={t("import.confirmTitle", { count: created, account: source.account })}
      confirm={t("import.action")}
      action={() => call("import_subscriptions", { ...source, dry_run: false })}
      onDone={(report) => {
        reportSuccess(t("import.done", { count: report.created }));
        navigate("/subscriptions");
      }}
    >
      {t("import.confirmBody")}
    </Dialog>
  );
  return (
    <Notice
      tone={created > 0 ? "good" : "neutral"}
      title={created > 0 ? t("import.ready", { count: created }) : t("import.nothingNew")}
      action={created > 0 && <Button onClick={() => show(dialog)}>{t("import.action")}</Button>}
    >
      {unchanged > 0 ? t("import.unchanged", { count: unchanged }) : t("import.notYet")}
    </Notice>
  );
}

function Mistakes({ error }: { error: unknown }): ReactNode {
  const mistakes = fieldErrors(error);
  return (
    <div>
      <Notice tone="bad" title={t("import.refused")}>
        {mistakes.length > 0 ? t("import.refusedHint") : describe(error)}
      </Notice>
      {mistakes.length > 0 && (
        <Table mt={6}>
          <Table.Thead>
            <Table.Tr>
              <Table.Th w={60} ta="right">
                {t("import.row")}
              </Table.Th>
              <Table.Th w={150}>{t("import.column")}</Table.Th>
              <Table.Th>{t("import.problem")}</Table.Th>
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {mistakes.map(({ row, field, message }, index) => (
              <Table.Tr key={index}>
                <Table.Td ta="right" className="figure">
                  {row}
                </Table.Td>
                <Table.Td>
                  <Code>{field}</Code>
                </Table.Td>
                <Table.Td style={{ overflowWrap: "anywhere" }}>{say(message)}</Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      )}
    </div>
  );
}
