import { ScrollText } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { When } from "@/components/Cells";
import { PagedTable } from "@/components/PagedTable";
import { Empty } from "@/components/States";
import { describeChange } from "@/features/events/describeChange";
import { Who } from "@/features/events/Who";
import { t } from "@/i18n";

export function History({ subscription }: { subscription: SubscriptionBrief }): ReactNode {
  const pages = usePages("subscription_history", { subscription: subscription.id });
  return (
    <PagedTable
      flow
      pages={pages}
      label={t("subscription.tabs.history")}
      columns={[
        {
          title: t("events.columns.when"),
          width: "150px",
          cell: ({ at }) => <When at={at} zone={subscription.timezone} />,
        },
        {
          title: t("events.columns.what"),
          width: "minmax(0, 1fr)",
          cell: ({ change }) => describeChange(change, subscription.currency),
        },
        {
          title: t("events.columns.who"),
          width: "110px",
          cell: ({ operator }) => <Who operator={operator} />,
        },
      ]}
      rowKey={(row) => row.id}
      rowHeight={34}
      empty={<Empty icon={ScrollText} title={t("subscription.history.empty")} />}
    />
  );
}
