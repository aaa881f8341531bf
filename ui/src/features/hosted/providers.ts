import type { ComponentType, ReactNode } from "react";

import type { Provider } from "@/bindings/Provider";
import type { ProviderOptions } from "@/bindings/ProviderOptions";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { Offer } from "@/features/entry/sections";
import { IposForm } from "@/features/ipospays/IposForm";
import { IposOptions } from "@/features/ipospays/IposOptions";
import { IposPanel } from "@/features/ipospays/IposPanel";
import { AccountOptions } from "@/features/fena/AccountOptions";
import { OrderForm } from "@/features/fena/OrderForm";
import { OrderPanel } from "@/features/fena/OrderPanel";

import { TpayOptions } from "./TpayOptions";

export interface FormProps {
  offer: Offer;
  /** The choice of account and runner, for the top of the form. */
  chooser: ReactNode;
}

export interface OptionsProps {
  value: ProviderOptions;
  onChange: (value: ProviderOptions) => void;
  /** By field. An input with the field's name as its `data-path` gets the focus. */
  errors: Partial<Record<string, ReactNode>>;
}

interface ProviderScreens {
  /** The new-subscription form when the provider is the runner, in place of the common one. */
  Form?: ComponentType<FormProps>;
  /** Shown on the page of a subscription that the provider runs. */
  Panel?: ComponentType<{ subscription: SubscriptionDetail }>;
  /** The provider's own part of the account dialog. */
  Options?: ComponentType<OptionsProps>;
}

export const providerScreens: Partial<Record<Provider, ProviderScreens>> = {
  tpay: { Options: TpayOptions },
  ipospays: { Form: IposForm, Panel: IposPanel, Options: IposOptions },
  fena: { Form: OrderForm, Panel: OrderPanel, Options: AccountOptions },
};
