import { Button } from "@mantine/core";
import type { ReactNode } from "react";
import { useParams } from "wouter";

import { useRead } from "@/backend/queries";
import { useDialog } from "@/components/Dialog";
import { Page } from "@/components/Page";
import { PayerHoldings } from "@/features/payments/PayerHoldings";
import { t } from "@/i18n";

import { PayDialog } from "./dialogs";
import { useBlikAccounts } from "./fields";

export function PayerPage(): ReactNode {
  const filter = { payer: Number(useParams<{ id: string }>().id) };
  const instruments = useRead("list_instruments", filter).data;
  const payments = useRead("list_payments", filter).data;
  const payer = (instruments?.items[0] ?? payments?.items[0])?.payer;
  const account = useBlikAccounts()?.[0];
  const show = useDialog();
  return (
    <Page
      parent={{ href: "/blik", label: t("blik.title") }}
      title={payer?.name ?? t("blik.facts.payer")}
      subtitle={payer?.email}
      actions={
        payer &&
        account && (
          <Button
            variant="default"
            onClick={() => show(<PayDialog payer={{ ...payer, account }} />)}
          >
            {t("blik.pay.open")}
          </Button>
        )
      }
    >
      <PayerHoldings payer={filter.payer} />
    </Page>
  );
}
