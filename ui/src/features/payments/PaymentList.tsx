import { Banknote } from "lucide-react";
import type { ReactNode } from "react";

import { usePages } from "@/backend/usePages";
import type { PaymentRow } from "@/bindings/PaymentRow";
import { RowLink, TwoLines } from "@/components/Cells";
import { PagedTable } from "@/components/PagedTable";
import { Empty } from "@/components/States";
import type { Column } from "@/components/VirtualTable";
import { formatDate } from "@/format/dates";
import { t } from "@/i18n";
import { paymentHref } from "@/links";

import { paymentMoney, PaymentPill } from "./describe";

function columns(): Column<PaymentRow>[] {
  return [
    {
      title: t("payments.facts.payer"),
      width: "minmax(0, 1fr)",
      cell: ({ id, payer, description }) => (
        <TwoLines
          top={<RowLink href={paymentHref(id)}>{payer.name}</RowLink>}
          bottom={description}
        />
      ),
    },
    {
      title: t("payments.facts.amount"),
      width: "120px",
      right: true,
      cell: (payment) => <span className="figure">{paymentMoney(payment)}</span>,
    },
    {
      title: t("payments.facts.status"),
      width: "124px",
      cell: (payment) => <PaymentPill payment={payment} />,
    },
    {
      title: t("payments.facts.what"),
      width: "minmax(110px, 0.4fr)",
      cell: ({ purpose, method }) => (
        <TwoLines top={t(`payments.purpose.${purpose}`)} bottom={t(`payments.method.${method}`)} />
      ),
    },
    {
      title: t("payments.facts.started"),
      width: "minmax(96px, 0.3fr)",
      cell: ({ created_at, timezone }) => formatDate(created_at, timezone),
    },
  ];
}

/** Every payment that is not a subscription's attempt. */
export function PaymentList(): ReactNode {
  const pages = usePages("list_payments", {});
  return (
    <PagedTable
      pages={pages}
      label={t("payments.title")}
      columns={columns()}
      rowKey={(row) => row.id}
      empty={<Empty icon={Banknote} title={t("payments.empty")} hint={t("payments.emptyHint")} />}
    />
  );
}
