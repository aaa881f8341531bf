import { Paper, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Change } from "@/bindings/Change";
import type { LedgerOutcome } from "@/bindings/LedgerOutcome";
import { Sum, Sums } from "@/components/Sums";
import { formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

interface Props {
  /** A dry run's. */
  outcome: LedgerOutcome | undefined;
  /** Shown while there is no outcome. */
  placeholder?: string;
  /** The credit that the lines above name, which the balance need not repeat. */
  namedCredit?: number;
  /** More lines, above the balance. */
  children?: ReactNode;
}

/** What a decision would do to the books, and the balance that it would leave. */
export function Effects({ outcome, placeholder, ...lines }: Props): ReactNode {
  return (
    <Paper withBorder p="sm" bg="var(--surface)" role="status" mih={46}>
      {outcome ? (
        <Lines outcome={outcome} {...lines} />
      ) : (
        <Text size="sm" c="dimmed">
          {placeholder}
        </Text>
      )}
    </Paper>
  );
}

function Lines({
  outcome,
  namedCredit = 0,
  children,
}: Props & { outcome: LedgerOutcome }): ReactNode {
  const { changes, balance, currency } = outcome;
  const money = (minor: number): string => formatMoney({ minor, currency });
  function line(change: Change, key: number): ReactNode {
    if (change.kind === "payment_allocated") {
      return (
        <Sum key={key} label={t("ledger.effects.pays", { number: change.iteration })}>
          {money(change.amount_minor)}
        </Sum>
      );
    }
    if (change.kind !== "price_corrected") return null;
    return (
      <Sum key={key} label={t("ledger.charge", { number: change.iteration })}>
        {`${money(change.from_minor)} → ${money(change.to_minor)}`}
      </Sum>
    );
  }
  return (
    <Sums>
      {changes.map(line)}
      {children}
      <Sum total label={t("ledger.effects.owed")}>
        {money(balance.owed_minor)}
      </Sum>
      <Sum label={t("ledger.effects.credit")}>
        {balance.credit_minor > namedCredit && money(balance.credit_minor)}
      </Sum>
      <Sum label={t("common.paidUntil")}>{balance.paid_until && formatDay(balance.paid_until)}</Sum>
    </Sums>
  );
}
