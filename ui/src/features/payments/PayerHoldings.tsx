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

export function PayerInstruments({ payer }: { payer: number }): ReactNode {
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

/** Left out for a payer who was never asked for a one-off or enrolment payment. */
export function PayerRequests({ payer }: { payer: number }): ReactNode {
  const pages = usePages("list_payments", { payer });
  if (!pages.error && !pages.data?.total) return null;
  return (
    <ShortList title={t("payments.title")} pages={pages}>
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
