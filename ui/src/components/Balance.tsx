import { Text, type TextProps } from "@mantine/core";
import type { ReactNode } from "react";

import type { PayerBalance } from "@/bindings/PayerBalance";
import { formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

interface Props extends TextProps {
  /** A subscription also says how much is overdue; a debt with none of that is no alarm. */
  of: Omit<PayerBalance, "paid_until"> & { overdue_minor?: number };
  /** Shown when there is neither debt nor credit. */
  even?: ReactNode;
}

/** What is owed and what is in credit, a line each. */
export function Balance({ of, even, ...text }: Props): ReactNode {
  const { owed_minor: owed, credit_minor: credit, overdue_minor: overdue, currency } = of;
  if (owed + credit === 0) return even;
  return (
    <>
      {owed > 0 && (
        <Text {...text} c={overdue === 0 ? "dimmed" : "var(--bad)"} className="figure">
          {t("common.owes", { amount: formatMoney({ minor: owed, currency }) })}
        </Text>
      )}
      {credit > 0 && (
        <Text {...text} c="var(--good)" className="figure">
          {t("common.inCredit", { amount: formatMoney({ minor: credit, currency }) })}
        </Text>
      )}
    </>
  );
}

/** The quiet line of a cell. */
export function PaidUntil({ day }: { day: string | null }): ReactNode {
  if (!day) return null;
  return (
    <Text size="xs" c="dimmed" className="figure">
      {t("common.paidUntilDay", { day: formatDay(day) })}
    </Text>
  );
}
