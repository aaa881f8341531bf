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

import { dangerous, type Plan, Preview } from "./BulkDialogs";

interface Props {
  charges: IterationTarget[];
  onDone: () => void;
}

async function plan(action: BulkAction, charges: IterationTarget[]): Promise<Plan> {
  const preview = await call("bulk", { action, charges, dry_run: true });
  const left = preview.rows.filter((row) => row.refusal).map((row) => row.charge);
  // A month later, most failed charges belong to failed subscriptions, which cannot be charged.
  if (left.length === 0 || (action !== "retry" && action !== "approve")) return { action, preview };
  const resumable = await call("bulk", { action: "resume", charges: left, dry_run: true });
  return { action, preview, resumable };
}

export function BulkBar({ charges, onDone }: Props): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const offer = (action: BulkAction): Action => ({
    label: t(`attention.bulk.${action}.action`),
    danger: dangerous.includes(action),
    run: () =>
      task.run(
        () => plan(action, charges),
        // The charges stay chosen after a resume, to be retried next.
        (plan) => show(<Preview {...plan} onDone={action === "resume" ? undefined : onDone} />),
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
        actions={(["resume", "paid_elsewhere", "write_off", "cancel"] as const).map(offer)}
      />
    </Group>
  );
}
