import { Anchor } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import type { SubscriptionBrief } from "@/bindings/SubscriptionBrief";
import { Dialog, useDialog } from "@/components/Dialog";
import { useProvider } from "@/features/accounts/useProvider";
import { t } from "@/i18n";
import { registerHref } from "@/links";

import { InstrumentFields, instrumentInput, noInstrument } from "./InstrumentFields";

interface Props {
  subscription: SubscriptionBrief;
  /** The amount that the new instrument will be charged, in words. */
  amount: string;
}

export function ReplaceInstrumentDialog({ subscription, amount }: Props): ReactNode {
  const form = useForm({ initialValues: noInstrument });
  const show = useDialog();
  const provider = useProvider(subscription.provider);
  return (
    <Dialog
      title={t("instruments.replaceTitle", { name: subscription.name })}
      confirm={t("instruments.replace")}
      success={t("instruments.replaced")}
      size={500}
      form={form}
      action={() =>
        call("replace_instrument", {
          subscription: subscription.id,
          ...instrumentInput(form.values),
        })
      }
    >
      {t("instruments.replaceBody", { amount })}
      <InstrumentFields form={form} kinds={provider?.instrument_kinds ?? []} owner={subscription} />
      {provider?.instrument_kinds.includes("blik_payid") && (
        <Anchor
          component={Link}
          href={registerHref(subscription)}
          size="sm"
          onClick={() => show(null)}
        >
          {t("blik.register.fromSubscription")}
        </Anchor>
      )}
    </Dialog>
  );
}
