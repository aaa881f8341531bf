import { Button, Group, Select } from "@mantine/core";
import type { ReactNode } from "react";

import { describe, fieldErrors } from "@/backend/call";
import { Page } from "@/components/Page";
import { PathField } from "@/components/PathField";
import { Offers } from "@/features/accounts/Offers";
import { say } from "@/format/say";
import { t } from "@/i18n";
import { listHref } from "@/links";

import { Columns } from "./Columns";
import { FileFormat } from "./FileFormat";
import { Mistakes } from "./Mistakes";
import { Preview } from "./Preview";
import { Answers, Questions } from "./Questions";
import { type Inspecting, useInspection } from "./useInspection";
import { Working } from "./Working";

export function ImportPage(): ReactNode {
  return (
    <Page
      title={t("import.title")}
      subtitle={t("import.subtitle")}
      parent={{ href: listHref(), label: t("subscriptions.title") }}
    >
      <Offers>{(offers) => <ImportForm accounts={offers.map(({ name }) => name)} />}</Offers>
    </Page>
  );
}

function ImportForm({ accounts }: { accounts: string[] }): ReactNode {
  const inspecting = useInspection(accounts[0] ?? "");
  const { file, inspection, busy, error } = inspecting;
  const pathError = fieldErrors(error).find(({ field, row }) => field === "path" && row === null);
  return (
    <>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          inspecting.check();
        }}
      >
        <Group gap="sm" align="flex-start" wrap="nowrap">
          <Select
            w={170}
            label={t("import.account")}
            data={accounts}
            value={file.account}
            onChange={(account) => inspecting.pick({ account: account ?? file.account })}
          />
          <div style={{ flex: 1 }}>
            <PathField
              label={t("import.file")}
              filter={{ name: t("import.file"), extensions: ["csv", "xlsx", "tsv", "txt"] }}
              value={file.path}
              error={pathError && say(pathError.message)}
              onChange={(path) => inspecting.pick({ path })}
            />
          </div>
          <Button type="submit" mt={23} variant={inspection ? "default" : "filled"} loading={busy}>
            {t("import.check")}
          </Button>
        </Group>
      </form>
      {busy && <Working />}
      <Answers answers={inspecting.answers} onReset={inspecting.forgetAnswers} />
      {error !== null && !pathError && (
        <Mistakes
          mistakes={fieldErrors(error)}
          hint={fieldErrors(error).length > 0 ? t("import.refusedHint") : describe(error)}
        />
      )}
      <Findings {...inspecting} />
    </>
  );
}

function Findings({ file, inspection, busy, answer, match }: Inspecting): ReactNode {
  if (!inspection) return <FileFormat />;
  const { questions, errors, report, fingerprint } = inspection;
  const inRows = errors.some(({ row }) => row !== null);
  return (
    <>
      <Questions questions={questions} onAnswer={answer} />
      {errors.length > 0 && (
        <Mistakes
          mistakes={errors}
          hint={t(inRows ? "import.refusedHint" : "import.missingHint")}
        />
      )}
      {report && <Preview file={file} fingerprint={fingerprint} report={report} stale={busy} />}
      <Columns inspection={inspection} onMatch={match} />
    </>
  );
}
