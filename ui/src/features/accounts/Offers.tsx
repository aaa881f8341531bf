import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import type { Account } from "@/bindings/Account";
import type { ProviderInfo } from "@/bindings/ProviderInfo";
import { Loaded } from "@/components/States";

import { NoAccounts } from "./NoAccounts";

/** An account with what its provider can do. */
export type Offer = Account & ProviderInfo;

/** Shows a form that needs an account. Those from which Duebook can charge by itself come first. */
export function Offers({
  children,
}: {
  children: (offers: [Offer, ...Offer[]]) => ReactNode;
}): ReactNode {
  const accounts = useRead("list_accounts", null);
  const providers = useRead("list_providers", null);
  return (
    <Loaded query={providers}>
      {(providers) => (
        <Loaded query={accounts}>
          {(accounts) => {
            const [first, ...rest] = offersOf(accounts, providers);
            return first ? children([first, ...rest]) : <NoAccounts />;
          }}
        </Loaded>
      )}
    </Loaded>
  );
}

function offersOf(accounts: Account[], providers: ProviderInfo[]): Offer[] {
  const offers = providers.flatMap((info) =>
    accounts.filter((it) => it.provider === info.provider).map((it) => ({ ...info, ...it })),
  );
  const rank = ({ runners }: Offer): number => (runners.includes("local") ? 0 : 1);
  return offers.toSorted((a, b) => rank(a) - rank(b));
}
