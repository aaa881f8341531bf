import { Anchor, Table } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useParams } from "wouter";

import { useRead } from "@/backend/queries";
import { type Pages, usePages } from "@/backend/usePages";
import type { PayerDetail } from "@/bindings/PayerDetail";
import type { SubscriptionRow } from "@/bindings/SubscriptionRow";
import { type Action, ActionButton, ActionMenu, whyNot } from "@/components/ActionButton";
import { Balance, PaidUntil } from "@/components/Balance";
import { useDialog } from "@/components/Dialog";
import { Fact, Facts } from "@/components/Facts";
import { Notice } from "@/components/Notice";
import { Page } from "@/components/Page";
import { ShortList } from "@/components/ShortList";
import { Standing } from "@/components/Standing";
import { Loaded } from "@/components/States";
import { PayDialog } from "@/features/blik/dialogs";
import { useBlikAccounts } from "@/features/blik/useBlikAccounts";
import { PayerReceived } from "@/features/ledger/PayerReceived";
import { RecordPaymentDialog } from "@/features/ledger/RecordPaymentDialog";
import { PayerMail } from "@/features/mail/Outbox";
import { PayerInstruments, PayerRequests } from "@/features/payments/PayerHoldings";
import { formatDate, formatDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { formatCadence } from "@/format/schedule";
import { t } from "@/i18n";

import { EditDialog, EraseDialog } from "./dialogs";

export function PayerPage(): ReactNode {
  const query = useRead("show_payer", { payer: Number(useParams<{ id: string }>().id) });
  const shown = query.error ? undefined : query.data;
  const language = shown?.language && t(`mail.languages.${shown.language}`);
  return (
    <Page
      parent={{ href: "/payers", label: t("payers.title") }}
      title={shown?.name ?? t("payers.payer")}
      subtitle={[shown?.email, language].filter(Boolean).join(" · ")}
      actions={shown && !shown.erased_at && <Actions payer={shown} />}
    >
      <Loaded query={query}>
        {({ id, erased_at, balances }) => (
          <>
            {erased_at && (
              <Notice tone="neutral">
                {t("payers.erasedOn", { date: formatDate(erased_at) })}
              </Notice>
            )}
            {balances.map((balance) => (
              <Facts across key={balance.currency}>
                <Fact
                  label={balances.length > 1 ? t("payers.balanceIn", balance) : t("common.balance")}
                >
                  <Balance of={balance} inherit fw={620} even={t("common.nothingOwed")} />
                </Fact>
                <Fact label={t("common.paidUntil")}>
                  {balance.paid_until && formatDay(balance.paid_until)}
                </Fact>
              </Facts>
            ))}
            <Subscriptions payer={id} />
            <PayerReceived payer={id} />
            <PayerInstruments payer={id} />
            <PayerRequests payer={id} />
            <PayerMail payer={id} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function useSubscriptions(payer: number): Pages<SubscriptionRow> {
  return usePages("list_subscriptions", { payer, sort: "created", descending: true });
}

function RecordButton({ payer }: { payer: number }): ReactNode {
  const show = useDialog();
  const rows = useSubscriptions(payer).data?.rows ?? [];
  const likeliest =
    rows.find((it) => it.owed_minor > 0) ?? rows.find((it) => it.status === "active") ?? rows[0];
  if (!likeliest) return null;
  const run = (): void => show(<RecordPaymentDialog subscription={likeliest} among={rows} />);
  return <ActionButton action={{ label: t("ledger.record.action"), run }} />;
}

function Actions({ payer }: { payer: PayerDetail }): ReactNode {
  const show = useDialog();
  const account = useBlikAccounts()?.[0];
  const { name, email } = payer;
  const more: Action[] = [
    {
      label: t("payers.erase.open"),
      refusal: whyNot(payer.erase),
      danger: true,
      run: () => show(<EraseDialog payer={payer} />),
    },
  ];
  if (account) {
    const run = (): void => show(<PayDialog payer={{ name, email, account }} />);
    more.unshift({ label: t("blik.pay.open"), run });
  }
  return (
    <>
      <RecordButton payer={payer.id} />
      <ActionButton
        action={{ label: t("payers.edit.open"), run: () => show(<EditDialog payer={payer} />) }}
      />
      <ActionMenu label={t("payers.more")} actions={more} />
    </>
  );
}

function Subscriptions({ payer }: { payer: number }): ReactNode {
  return (
    <ShortList title={t("payers.subscriptions")} pages={useSubscriptions(payer)}>
      {(row) => <SubscriptionCells row={row} />}
    </ShortList>
  );
}

function SubscriptionCells({ row }: { row: SubscriptionRow }): ReactNode {
  const { id, description, reference, account, amount_minor: minor, currency, cadence } = row;
  return (
    <>
      <Table.Td w="32%">
        <Anchor inherit component={Link} href={`/subscriptions/${id}`}>
          {[reference, description].filter(Boolean).join(" · ")}
        </Anchor>
        <PaidUntil day={row.paid_until} />
      </Table.Td>
      <Table.Td c="dimmed" w="18%">
        {account}
      </Table.Td>
      <Table.Td>{cadence && formatCadence(cadence)}</Table.Td>
      <Table.Td ta="right" className="figure">
        {formatMoney({ minor, currency })}
      </Table.Td>
      <Table.Td w={170}>
        <Standing subscription={row} />
      </Table.Td>
    </>
  );
}
