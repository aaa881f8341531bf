import type { NewSubscription } from "@/bindings/NewSubscription";
import type { NewTpaySubscription } from "@/bindings/NewTpaySubscription";
import type { InstrumentValues } from "@/features/instruments/InstrumentFields";

/** What the common form has in addition when Tpay's engine is the runner. */
export type TpayValues = Pick<NewTpaySubscription, (typeof payerFields)[number] | "no_delay">;

export const payerFields = [
  "phone",
  "tax_id",
  "address",
  "postal_code",
  "city",
  "country",
] as const;

export const blankTpayValues: TpayValues = {
  phone: "",
  tax_id: "",
  address: "",
  postal_code: "",
  city: "",
  country: "",
  no_delay: false,
};

export function takesNoDelay({ instrument_type, blik_model }: InstrumentValues): boolean {
  return instrument_type === "blik_payid" && blik_model === "A";
}

export function tpayInput(
  common: NewSubscription,
  values: TpayValues & InstrumentValues,
): NewTpaySubscription {
  const { phone, tax_id, address, postal_code, city, country } = values;
  return {
    ...common,
    ...{ phone, tax_id, address, postal_code, city, country },
    keep_billing: false,
    no_delay: values.no_delay && takesNoDelay(values),
  };
}
