import type { InstrumentView } from "@/bindings/InstrumentView";
import { t } from "@/i18n";

/** `Card ••••4242` */
export function describeInstrument(view: InstrumentView): string {
  const { kind, masked, card_brand: brand, blik_model: model } = view;
  const instrument = `${brand ?? t(`common.instrumentKind.${kind}`)} ${masked}`;
  return model ? t("instruments.withModel", { instrument, model }) : instrument;
}

/** Why it is not charged automatically, if it is not. */
export function instrumentTrouble({ status, blocked }: InstrumentView): string | undefined {
  if (status !== "active") return t(`common.instrumentStatus.${status}`);
  return blocked ? t("instruments.blocked") : undefined;
}
