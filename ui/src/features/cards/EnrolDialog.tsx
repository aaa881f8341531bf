import { Button, Group, Select, Text, TextInput } from "@mantine/core";
import { useForm, type UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { CardAccount } from "@/bindings/CardAccount";
import type { Currency } from "@/bindings/Currency";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { AmountField } from "@/components/AmountField";
import { Dialog, useDialog } from "@/components/Dialog";
import { Disclosure } from "@/components/Disclosure";
import { bind, choices } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { editableAmount, typedAmount } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { EnrolmentDialog } from "./EnrolmentDialog";
import { PayerFields, type PayerValues } from "./PayerFields";

interface Values extends PayerValues {
  payment: "none" | "first" | "fee";
  amount: string;
  currency: Currency | null;
  description: string;
  statement_text: string;
  return_url: string;
}

interface Props {
  /** Those to choose from, the first being chosen. */
  accounts: CardAccount[];
  subscription?: SubscriptionDetail;
}

export function EnrolDialog({ accounts, subscription }: Props): ReactNode {
  const show = useDialog();
  const accountNamed = (name: string): CardAccount | undefined =>
    accounts.find((it) => it.account === name);
  const form = useForm<Values>({
    initialValues: {
      account: accounts[0]?.account ?? "",
      name: "",
      email: "",
      payment: "none",
      amount: subscription ? editableAmount(subscription.amount_minor) : "",
      currency: subscription?.currency ?? accounts[0]?.currencies[0] ?? null,
      description: t("cards.enrol.defaultDescription"),
      statement_text: "",
      return_url: accounts[0]?.return_url ?? "",
    },
  });
  form.watch("account", ({ value }) => {
    const chosen = accountNamed(value);
    form.setValues({ currency: chosen?.currencies[0] ?? null, return_url: chosen?.return_url });
  });
  const { payment, amount, ...values } = form.values;
  const account = accountNamed(values.account);
  return (
    <Dialog
      title={subscription ? t("cards.enrol.titleFor", subscription) : t("cards.enrol.title")}
      confirm={t("cards.enrol.confirm")}
      size={520}
      form={form}
      action={() =>
        call("enrol_card", {
          ...values,
          subscription: subscription?.id ?? null,
          amount: payment === "none" ? null : typedAmount(amount),
          fee: payment === "fee",
        })
      }
      onDone={({ id }) => show(<EnrolmentDialog id={id} />)}
    >
      <Text size="sm">{t(subscription ? "cards.enrol.bodyFor" : "cards.enrol.body")}</Text>
      {!subscription && <PayerFields form={form} accounts={accounts} />}
      {account && <SetUp account={account} />}
      {!account?.missing && (
        <>
          <PaymentFields form={form} currencies={subscription ? [] : (account?.currencies ?? [])} />
          <TextInput label={t("cards.enrol.description")} {...form.getInputProps("description")} />
          <MoreFields form={form} statement={account?.has_statement_text ?? false} />
        </>
      )}
    </Dialog>
  );
}

interface FieldsProps {
  form: UseFormReturnType<Values>;
}

function PaymentFields({ form, currencies }: FieldsProps & { currencies: Currency[] }): ReactNode {
  const { payment, currency } = form.values;
  const choosing = currencies.length > 1;
  return (
    <Group gap="sm" align="flex-start" wrap="nowrap">
      <Select
        flex={1}
        label={t("cards.enrol.payment")}
        description={t(`cards.enrol.paymentHints.${payment}`)}
        data={choices(["none", "first", "fee"], (it) => t(`cards.enrol.payments.${it}`))}
        {...form.getInputProps("payment")}
      />
      {payment !== "none" && (
        <AmountField
          w={130}
          label={t("cards.enrol.amount")}
          currency={choosing ? null : currency}
          {...bind(form, "amount")}
        />
      )}
      {choosing && (
        <Select
          w={90}
          label={t("cards.enrol.currency")}
          data={currencies}
          {...form.getInputProps("currency")}
        />
      )}
    </Group>
  );
}

function MoreFields({ form, statement }: FieldsProps & { statement: boolean }): ReactNode {
  return (
    <Disclosure label={t("cards.enrol.more")}>
      {statement && (
        <TextInput
          label={t("cards.enrol.statement")}
          description={t("cards.enrol.statementHint")}
          {...form.getInputProps("statement_text")}
        />
      )}
      <TextInput
        label={t("cards.enrol.returnUrl")}
        description={t("cards.enrol.returnHint")}
        spellCheck={false}
        {...form.getInputProps("return_url")}
      />
    </Disclosure>
  );
}

/** What the account still needs before a saved card can reach Duebook. */
function SetUp({ account }: { account: CardAccount }): ReactNode {
  const show = useDialog();
  const { demo } = useStatus();
  const listener = useRead("listener_status", null).data?.state;
  const deaf = account.needs_listener && !demo && listener && listener.state !== "listening";
  if (!account.missing && !deaf) return null;
  const action = (
    <Button
      component={Link}
      href="/settings?section=notifications"
      size="xs"
      variant="default"
      flex="none"
      onClick={() => show(null)}
    >
      {t("cards.enrol.setUp")}
    </Button>
  );
  return (
    <Notice tone="warning" action={action}>
      {account.missing ? say(account.missing) : t("cards.enrol.notListening")}
    </Notice>
  );
}
