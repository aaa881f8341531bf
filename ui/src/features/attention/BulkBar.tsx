import { Button, Group, Modal, ScrollArea, Table, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/queries";
import { useTask } from "@/backend/useTask";
import type { BulkAction } from "@/bindings/BulkAction";
import type { BulkReport } from "@/bindings/BulkReport";
import type { IterationTarget } from "@/bindings/IterationTarget";
import { type Action, ActionButton, ActionMenu } from "@/components/ActionButton";
import { Dialog, useDialog } from "@/components/Dialog";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

const dangerous: BulkAction[] = ["skip", "cancel", "write_off"];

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

function total({ totals }: BulkReport): string {
  return totals.map(formatMoney).join(" + ");
}

function Confirm(props: {
  action: BulkAction;
  preview: BulkReport;
  onDone: () => void;
}): ReactNode {
  const { action, preview, onDone } = props;
  const show = useDialog();
  // Only what the preview showed as going ahead, even if another row has become possible since.
  const charges = preview.rows.filter((row) => !row.refusal).map((row) => row.charge);
  const left = preview.rows.filter((row) => row.refusal);
  return (
    <Dialog
      title={t(`attention.bulk.${action}.title`)}
      confirm={t(`attention.bulk.${action}.action`)}
      dismiss={t("attention.bulk.dismiss")}
      danger={dangerous.includes(action)}
      size={600}
      action={() => call("bulk", { action, charges, dry_run: false })}
      onDone={(report) => {
        onDone();
        show(<Results action={action} report={{ ...report, rows: [...report.rows, ...left] }} />);
      }}
    >
      <Text size="sm" fw={600}>
        {t("attention.bulk.total", { count: preview.count, total: total(preview) })}
      </Text>
      <Text size="sm">{t(`attention.bulk.${action}.body`)}</Text>
      <Rows report={preview} done="" />
    </Dialog>
  );
}

function Results({ action, report }: { action: BulkAction; report: BulkReport }): ReactNode {
  const show = useDialog();
  const title = t("attention.bulk.results", { done: report.count, all: report.rows.length });
  return (
    <Modal
      opened
      title={title}
      size={600}
      onClose={() => show(null)}
      withCloseButton={false}
      returnFocus={false}
    >
      <Rows report={report} done={t(`attention.bulk.${action}.done`)} />
      <Group justify="flex-end" mt="md">
        <Button onClick={() => show(null)}>{t("attention.bulk.close")}</Button>
      </Group>
    </Modal>
  );
}

/** Those left as they are come first, each with its reason. */
function Rows({ report, done }: { report: BulkReport; done: string }): ReactNode {
  const rows = [...report.rows].sort((a, b) => Number(!a.refusal) - Number(!b.refusal));
  return (
    <ScrollArea.Autosize mah={280} type="auto" viewportProps={{ tabIndex: 0 }}>
      <Table>
        <Table.Tbody>
          {rows.map(({ charge, name, amount, refusal }) => (
            <Table.Tr key={`${charge.subscription}-${charge.iteration}`}>
              <Table.Td pl={0}>
                {name}{" "}
                <Text span inherit c="dimmed">
                  #{charge.iteration}
                </Text>
              </Table.Td>
              <Table.Td ta="right" className="figure">
                {amount && formatMoney(amount)}
              </Table.Td>
              <Table.Td w="45%" c={refusal ? "var(--warning)" : "var(--good)"}>
                {refusal ? say(refusal) : done}
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </ScrollArea.Autosize>
  );
}
