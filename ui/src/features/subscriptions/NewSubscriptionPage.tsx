import { type ReactNode, useState } from "react";
import { useSearchParams } from "wouter";

import { Page } from "@/components/Page";
import { type Offer, Offers } from "@/features/accounts/Offers";
import { type Choice, Chooser } from "@/features/entry/Chooser";
import { EntryForm } from "@/features/entry/EntryForm";
import { providerScreens } from "@/features/hosted/screens";
import { t } from "@/i18n";
import { listHref } from "@/links";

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
  const Form = hosted ? providerScreens[offer.provider]?.Form : undefined;
  // A token belongs to the account that it was made for, so another account starts afresh.
  if (Form) return <Form key={offer.name} offer={offer} chooser={chooser} />;
  const runLocally = (): void => choose({ ...choice, runner: "local" });
  return <EntryForm key={offer.name} {...{ offer, chooser, hosted, runLocally }} />;
}
