import { Progress, Text } from "@mantine/core";
import { Split } from "lucide-react";
import type { ReactNode } from "react";

import type { InstrumentRow } from "@/bindings/InstrumentRow";
import type { Mandate } from "@/bindings/Mandate";
import { RowLink, TwoLines } from "@/components/Cells";
import { Pill } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { instrumentLooks } from "@/features/instruments/looks";
import { formatDate } from "@/format/dates";
import { zloty } from "@/format/money";
import { t } from "@/i18n";
import { aliasHref } from "@/links";

export function kindName({ blik_model }: InstrumentRow): string {
  return t(`blik.kinds.${blik_model ?? "UID"}`);
}

export function lastDay({ expires_at, timezone }: InstrumentRow): string {
  return expires_at ? formatDate(expires_at, timezone) : t("blik.noEnd");
}

export function AliasPill({
  alias: { status, alternatives },
}: {
  alias: InstrumentRow;
}): ReactNode {
  if (status === "active" && alternatives.length > 0) {
    return <Pill look={{ tone: "warning", icon: Split }}>{t("blik.needsChoice")}</Pill>;
  }
  return <Pill look={instrumentLooks[status]}>{t(`blik.status.${status}`)}</Pill>;
}

/** What has been collected under a mandate, against its total limit if it has one. */
export function Used({ mandate }: { mandate: Mandate }): ReactNode {
  const { used_minor: used, total_limit_minor: total } = mandate;
  return (
    <div className="figure">
      {zloty(used)}
      {total !== null && (
        <>
          <Progress value={(used / total) * 100} size={3} my={2} aria-label={t("blik.usedShare")} />
          <Text size="xs" c="dimmed">
            {t("blik.ofTotal", { total: zloty(total) })}
          </Text>
        </>
      )}
    </div>
  );
}

export function aliasColumns(): Column<InstrumentRow>[] {
  return [
    {
      title: t("blik.facts.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ id, payer, label, masked }) => (
        <TwoLines
          top={<RowLink href={aliasHref(id)}>{payer.name}</RowLink>}
          bottom={label ?? masked}
        />
      ),
    },
    {
      title: t("blik.facts.type"),
      width: "minmax(96px, 0.4fr)",
      cell: (alias) => (
        <TwoLines
          top={kindName(alias)}
          bottom={t(`blik.types.${alias.mandate ? "blik_payid" : "blik_uid"}`)}
        />
      ),
    },
    {
      title: t("blik.facts.used"),
      width: "112px",
      right: true,
      cell: ({ mandate }) => mandate && <Used mandate={mandate} />,
    },
    { title: t("blik.facts.status"), width: "104px", cell: (alias) => <AliasPill alias={alias} /> },
    {
      title: t("blik.facts.ends"),
      width: "minmax(92px, 0.4fr)",
      cell: (alias) => (
        <Text inherit c={alias.expires_at ? undefined : "dimmed"}>
          {lastDay(alias)}
        </Text>
      ),
    },
    {
      title: t("blik.facts.subscriptions"),
      width: "minmax(92px, 0.4fr)",
      cell: ({ subscriptions: [first, ...rest] }) => (
        <TwoLines
          top={first?.reference ?? "—"}
          bottom={rest.length > 0 && t("blik.more", { count: rest.length })}
        />
      ),
    },
  ];
}
