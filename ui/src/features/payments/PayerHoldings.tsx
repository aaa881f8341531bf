import { Anchor, Button, Table, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { type Pages, usePages } from "@/backend/usePages";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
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
    <Rows
      title={t("payments.holdings.instruments")}
      pages={usePages("list_instruments", { payer })}
    >
      {(it) => (
        <>
          <Table.Td pl={0} w="32%">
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
    </Rows>
  );
}

export function PayerPayments({ payer }: { payer: number }): ReactNode {
  return (
    <Rows title={t("payments.holdings.payments")} pages={usePages("list_payments", { payer })}>
      {(it) => (
        <>
          <Table.Td pl={0} w="32%">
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
    </Rows>
  );
}

interface RowsProps<Row> {
  title: string;
  pages: Pages<Row>;
  children: (row: Row) => ReactNode;
}

function Rows<Row extends { id: string }>({ title, pages, children }: RowsProps<Row>): ReactNode {
  return (
    <Section title={title}>
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length > 0 ? (
            <Table aria-label={title}>
              <Table.Tbody>
                {rows.map((row) => (
                  <Table.Tr key={row.id}>{children(row)}</Table.Tr>
                ))}
              </Table.Tbody>
            </Table>
          ) : (
            <Text size="sm" c="dimmed">
              {t("payments.holdings.none")}
            </Text>
          )
        }
      </Loaded>
      {pages.loadMore && (
        <Button variant="subtle" onClick={pages.loadMore}>
          {t("common.showMore")}
        </Button>
      )}
    </Section>
  );
}
