import { Radio, Stack } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { Dialog } from "@/components/Dialog";
import { Notice } from "@/components/Notice";
import { useTellOutcome } from "@/features/ledger/outcome";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

export function CancelDialog(props: { subscription: SubscriptionDetail }): ReactNode {
  const { id, name, currency, runner, amount_minor } = props.subscription;
  // A charge can fall due while the dialog is open, and must not be forgiven unseen.
  const latest = useRead("show_subscription", { subscription: id }).data;
  const { cancel_debt, credit_minor, iterations } =
    latest && latest.status !== "canceled" ? latest : props.subscription;
  const { forgivable_minor: forgivable, lasting_minor: lasting } = cancel_debt;
  const underWay = iterations.some(({ attempts }) =>
    attempts.some(({ status }) => status === "pending" || status === "unknown"),
  );
  const [choice, setChoice] = useState<"forgive" | "keep">("forgive");
  const tell = useTellOutcome();
  const money = (minor: number): { amount: string } => ({
    amount: formatMoney({ minor, currency }),
  });
  const confirm =
    forgivable > 0
      ? t(`subscription.cancel.${choice}.confirm`, money(forgivable))
      : t("subscription.cancel.confirm");
  return (
    <Dialog
      title={t("subscription.cancel.title", { name })}
      confirm={confirm}
      dismiss={t("subscription.cancel.dismiss")}
      danger
      size={480}
      action={() => call("cancel_with_debt", { subscription: id, keep_debt: choice === "keep" })}
      onDone={(outcome) => tell(t("subscription.cancel.done"), outcome)}
    >
      {t(runner === "provider" ? "hosted.cancel" : "subscription.cancel.body", money(amount_minor))}
      {forgivable > 0 && (
        <Radio.Group
          label={t("subscription.cancel.debt", money(forgivable))}
          value={choice}
          onChange={setChoice}
        >
          <Stack gap="xs" mt={6}>
            {(["forgive", "keep"] as const).map((value) => (
              <Radio
                key={value}
                value={value}
                label={t(`subscription.cancel.${value}.label`)}
                description={t(`subscription.cancel.${value}.hint`)}
              />
            ))}
          </Stack>
        </Radio.Group>
      )}
      {underWay && <Notice tone="warning">{t("subscription.cancel.underWay")}</Notice>}
      {lasting > 0 && (
        <Notice tone="warning">{t("subscription.cancel.lasting", money(lasting))}</Notice>
      )}
      {credit_minor > 0 && (
        <Notice tone="info">{t("subscription.cancel.credit", money(credit_minor))}</Notice>
      )}
    </Dialog>
  );
}
