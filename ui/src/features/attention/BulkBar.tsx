import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { BulkAction } from "@/bindings/BulkAction";
import type { IterationTarget } from "@/bindings/IterationTarget";
import { type Action, ActionButton, ActionMenu } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { t } from "@/i18n";

import { Confirm, dangerous, Results } from "./BulkDialogs";

interface Props {
  charges: IterationTarget[];
  onDone: () => void;
}

export function BulkBar({ charges, onDone }: Props): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const offer = (action: BulkAction): Action => ({
    label: t(`attention.bulk.${action}.action`),
    danger: dangerous.includes(action),
    run: () =>
      task.run(
        () => call("bulk", { action, charges, dry_run: true }),
        (preview) =>
          show(
            preview.count > 0 ? (
              <Confirm {...{ action, preview, onDone }} />
            ) : (
              <Results action={action} report={preview} />
            ),
          ),
      ),
  });
  return (
    <Group gap={8} py={10} wrap="nowrap" flex="none" style={{ borderTop: "1px solid var(--line)" }}>
      <Text size="sm" fw={600} mr="auto" role="status">
        {t("attention.bulk.chosen", { count: charges.length })}
      </Text>
      {(["retry", "approve", "skip", "mark_reviewed"] as const).map((action) => (
        <ActionButton
          key={action}
          disabled={task.busy}
          action={{ ...offer(action), danger: false }}
        />
      ))}
      <ActionMenu
        label={t("attention.bulk.more")}
        actions={(["paid_elsewhere", "write_off", "cancel"] as const).map(offer)}
      />
    </Group>
  );
}
