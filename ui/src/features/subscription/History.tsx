import { Button, Table } from "@mantine/core";
import { ScrollText } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { Empty, Loaded } from "@/components/States";
import { describeChange } from "@/features/events/describeChange";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

export function History({ subscription }: { subscription: SubscriptionBrief }): ReactNode {
  const pages = usePages("subscription_history", { subscription: subscription.id });
  return (
    <Loaded query={pages}>
      {({ rows, total }) =>
        rows.length === 0 ? (
          <Empty icon={ScrollText} title={t("subscription.history.empty")} />
        ) : (
          <>
            <Table horizontalSpacing={0}>
              <Table.Thead>
                <Table.Tr>
                  <Table.Th w={160}>{t("subscription.history.when")}</Table.Th>
                  <Table.Th>{t("subscription.history.what")}</Table.Th>
                  <Table.Th>{t("subscription.history.who")}</Table.Th>
                </Table.Tr>
              </Table.Thead>
              <Table.Tbody>
                {rows.map(({ id, at, change, operator }) => (
                  <Table.Tr key={id}>
                    <Table.Td c="dimmed" className="figure">
                      {formatDateTime(at, subscription.timezone)}
                    </Table.Td>
                    <Table.Td>{describeChange(change, subscription.currency)}</Table.Td>
                    <Table.Td c={operator ? undefined : "dimmed"}>{operator ?? "Duebook"}</Table.Td>
                  </Table.Tr>
                ))}
              </Table.Tbody>
            </Table>
            {rows.length < total && (
              <Button variant="subtle" size="xs" mt="xs" onClick={pages.loadMore}>
                {t("common.showMore")}
              </Button>
            )}
          </>
        )
      }
    </Loaded>
  );
}
