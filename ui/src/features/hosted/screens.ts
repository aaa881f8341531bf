import type { ComponentType } from "react";

import type { Provider } from "@/bindings/Provider";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import type { FormProps } from "@/features/entry/EntryLayout";
import { OrderForm } from "@/features/fena/OrderForm";
import { OrderPanel } from "@/features/fena/OrderPanel";
import { IposForm } from "@/features/ipospays/IposForm";
import { IposPanel } from "@/features/ipospays/IposPanel";

interface Screens {
  /** Takes the place of the common form for a new subscription. */
  Form: ComponentType<FormProps>;
  /** Is added to the subscription's page. */
  Panel: ComponentType<{ subscription: SubscriptionDetail }>;
}

/** The providers that have screens of their own for the subscriptions that they run. */
export const providerScreens: Partial<Record<Provider, Screens>> = {
  ipospays: { Form: IposForm, Panel: IposPanel },
  fena: { Form: OrderForm, Panel: OrderPanel },
};
