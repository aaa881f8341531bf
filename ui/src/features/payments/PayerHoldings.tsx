import { Anchor, Table } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { usePages } from "@/backend/usePages";
import { ShortList } from "@/components/ShortList";
import { Pill } from "@/components/Status";
import { describeInstrument } from "@/features/instruments/describe";
import { instrumentLooks } from "@/features/instruments/looks";
import { formatDate } from "@/format/dates";
import { t } from "@/i18n";
import { aliasHref, paymentHref } from "@/links";

import { paymentMoney, PaymentPill } from "./describe";

/** One payer's instruments and payments, for any page about that payer. */
export function PayerHoldings({ payer }: { payer: number }): ReactNode {
  return (
    <>
      <PayerInstruments payer={payer} />
      <PayerPayments payer={payer} />
    </>
  );
}

function PayerInstruments({ payer }: { payer: number }): ReactNode {
  return (
    <ShortList
      title={t("payments.holdings.instruments")}
      pages={usePages("list_instruments", { payer })}
    >
      {(it) => (
        <>
          <Table.Td w="32%">
            {it.kind.startsWith("blik") ? (
              <Anchor inherit component={Link} href={aliasHref(it.id)}>
                {describeInstrument(it)}
              </Anchor>
            ) : (
              describeInstrument(it)
            )}
          </Table.Td>
          <Table.Td c="dimmed" w="18%">
            {it.label ?? it.account}
          </Table.Td>
          <Table.Td>{it.subscriptions.map(({ reference }) => reference).join(", ")}</Table.Td>
          <Table.Td w={170}>
            <Pill look={instrumentLooks[it.status]}>
              {t(`common.instrumentStatus.${it.status}`)}
            </Pill>
          </Table.Td>
        </>
      )}
    </ShortList>
  );
}

export function PayerPayments({ payer }: { payer: number }): ReactNode {
  return (
    <ShortList title={t("payments.holdings.payments")} pages={usePages("list_payments", { payer })}>
      {(it) => (
        <>
          <Table.Td w="32%">
            <Anchor inherit component={Link} href={paymentHref(it.id)}>
              {it.description}
            </Anchor>
          </Table.Td>
          <Table.Td c="dimmed" w="18%">
            {t(`payments.purpose.${it.purpose}`)}
          </Table.Td>
          <Table.Td>{formatDate(it.created_at, it.timezone)}</Table.Td>
          <Table.Td ta="right" className="figure">
            {paymentMoney(it)}
          </Table.Td>
          <Table.Td w={170}>
            <PaymentPill payment={it} />
          </Table.Td>
        </>
      )}
    </ShortList>
  );
}
