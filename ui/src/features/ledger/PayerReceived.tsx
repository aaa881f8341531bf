import { Anchor, Table } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { usePages } from "@/backend/usePages";
import { ShortList } from "@/components/ShortList";
import { formatDate } from "@/format/dates";
import { t } from "@/i18n";
import { receivedHref } from "@/links";

import { purposeOf, ReceivedAmount, ReceivedPill } from "./describe";

const SHOWN_AT_FIRST = 5;

/** All money that arrived from one payer. */
export function PayerReceived({ payer }: { payer: number }): ReactNode {
  const pages = usePages("list_received", { payer });
  return (
    <ShortList title={t("ledger.title")} pages={pages} atFirst={SHOWN_AT_FIRST}>
      {(it) => (
        <>
          <Table.Td w="32%">
            <Anchor inherit component={Link} href={receivedHref(it.id)}>
              {[it.reference, purposeOf(it)].filter(Boolean).join(" · ")}
            </Anchor>
          </Table.Td>
          <Table.Td c="dimmed" w="18%">
            {t(`ledger.method.${it.method}`)}
          </Table.Td>
          <Table.Td>{formatDate(it.received_at, it.account_timezone)}</Table.Td>
          <Table.Td ta="right">
            <ReceivedAmount payment={it} />
          </Table.Td>
          <Table.Td w={170}>
            <ReceivedPill payment={it} />
          </Table.Td>
        </>
      )}
    </ShortList>
  );
}
