import { type ComponentType, type ReactNode, useState } from "react";
import { useSearchParams } from "wouter";

import type { Provider } from "@/bindings/Provider";
import { Page } from "@/components/Page";
import { type Offer, Offers } from "@/features/accounts/Offers";
import { type Choice, Chooser } from "@/features/entry/Chooser";
import { EntryForm } from "@/features/entry/EntryForm";
import type { FormProps } from "@/features/entry/EntryLayout";
import { OrderForm } from "@/features/fena/OrderForm";
import { IposForm } from "@/features/ipospays/IposForm";
import { t } from "@/i18n";
import { listHref } from "@/links";

/** The providers whose own subscriptions need another form than the common one. */
const forms: Partial<Record<Provider, ComponentType<FormProps>>> = {
  ipospays: IposForm,
  fena: OrderForm,
};

export function NewSubscriptionPage(): ReactNode {
  return (
    <Page title={t("entry.title")} parent={{ href: listHref(), label: t("subscriptions.title") }}>
      <Offers>{(offers) => <Entry offers={offers} />}</Offers>
    </Page>
  );
}

/** The form for the chosen account and runner. */
function Entry({ offers }: { offers: [Offer, ...Offer[]] }): ReactNode {
  const [first] = offers;
  const [query] = useSearchParams();
  const linked = offers.find(({ name }) => name === query.get("account")) ?? first;
  const [choice, choose] = useState<Choice>({
    account: linked.name,
    runner: linked.runners[0] ?? "local",
  });
  const offer = offers.find(({ name }) => name === choice.account) ?? first;
  const chooser = (
    <Chooser offers={offers} offer={offer} runner={choice.runner} onChange={choose} />
  );
  const hosted = choice.runner === "provider";
  const Form = hosted ? forms[offer.provider] : undefined;
  // A token belongs to the account that it was made for, so another account starts afresh.
  if (Form) return <Form key={offer.name} offer={offer} chooser={chooser} />;
  const runLocally = (): void => choose({ ...choice, runner: "local" });
  return <EntryForm key={offer.name} {...{ offer, chooser, hosted, runLocally }} />;
}
