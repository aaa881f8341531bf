import { Table, VisuallyHidden } from "@mantine/core";
import { Archive } from "lucide-react";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import { ActionButton } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { Empty, Loaded } from "@/components/States";
import { formatDateTime } from "@/format/dates";
import { numberFormat } from "@/format/intl";
import { t } from "@/i18n";

import { RestoreDialog } from "./RestoreDialogs";

function formatSize(bytes: number): string {
  const options = {
    style: "unit",
    unit: "megabyte",
    minimumFractionDigits: 1,
    maximumFractionDigits: 1,
  } as const;
  return numberFormat(options).format(bytes / 1e6);
}

/** `refusal` says why none can be restored. */
export function BackupList({ refusal }: { refusal?: string }): ReactNode {
  const backups = useRead("list_backups", null);
  const show = useDialog();
  return (
    <Loaded query={backups}>
      {(backups) =>
        backups.length === 0 ? (
          <Empty icon={Archive} title={t("backups.empty")} />
        ) : (
          <Table horizontalSpacing={0}>
            <Table.Thead>
              <Table.Tr>
                <Table.Th>{t("backups.columns.made")}</Table.Th>
                <Table.Th>{t("backups.columns.kind")}</Table.Th>
                <Table.Th ta="right">{t("backups.columns.size")}</Table.Th>
                <Table.Th w={110}>
                  <VisuallyHidden>{t("backups.columns.actions")}</VisuallyHidden>
                </Table.Th>
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {backups.map((backup) => (
                <Table.Tr key={backup.path}>
                  <Table.Td className="figure" title={backup.path}>
                    {formatDateTime(backup.made_at)}
                  </Table.Td>
                  <Table.Td>{t(`backups.kinds.${backup.kind}`)}</Table.Td>
                  <Table.Td ta="right" c="dimmed" className="figure">
                    {formatSize(backup.bytes)}
                  </Table.Td>
                  <Table.Td ta="right">
                    <ActionButton
                      size="xs"
                      action={{
                        label: t("backups.restore"),
                        refusal,
                        run: () => show(<RestoreDialog backup={backup} />),
                      }}
                    />
                  </Table.Td>
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        )
      }
    </Loaded>
  );
}
