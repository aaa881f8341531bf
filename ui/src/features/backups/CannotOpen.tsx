import { Box, Button } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { CommandError } from "@/bindings/CommandError";
import { useDialog } from "@/components/Dialog";
import { Copyable, Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page, Section } from "@/components/Page";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { BackupList } from "./BackupList";
import { RestoreFileDialog } from "./RestoreDialogs";

/** Stands in for the whole window while the database cannot be opened. */
export function CannotOpen({ failure }: { failure: CommandError }): ReactNode {
  const { data_dir } = useStatus();
  const show = useDialog();
  const task = useTask(reportFailure);
  const tryAgain = (
    <Button loading={task.busy} onClick={() => task.run(() => call("reopen", null))}>
      {t("common.tryAgain")}
    </Button>
  );
  const fromFile = (
    <Button variant="default" onClick={() => show(<RestoreFileDialog />)}>
      {t("backups.fromFile")}
    </Button>
  );
  return (
    <Box component="main" h="100%" style={{ overflowY: "auto" }}>
      <Box maw={720} mx="auto" pt={48}>
        <Page
          title={t("backups.cannotOpen.title")}
          subtitle={t("backups.cannotOpen.stopped")}
          actions={tryAgain}
        >
          <Notice tone="bad">{say(failure.message)}</Notice>
          <Facts>
            <Fact label={t("backups.cannotOpen.folder")}>
              {data_dir && <Copyable value={data_dir} />}
            </Fact>
          </Facts>
          <Section
            title={t("backups.cannotOpen.restoreTitle")}
            hint={t("backups.cannotOpen.restoreHint")}
            actions={fromFile}
          >
            <BackupList />
          </Section>
        </Page>
      </Box>
    </Box>
  );
}
