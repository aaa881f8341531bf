import type { InstrumentView } from "@/bindings/InstrumentView";
import { t } from "@/i18n";

/** `Card ••••4242` */
export function describeInstrument({ kind, masked, blik_model: model }: InstrumentView): string {
  const instrument = `${t(`common.instrumentKind.${kind}`)} ${masked}`;
  return model ? t("instruments.withModel", { instrument, model }) : instrument;
}

/** Why it is not charged automatically, if it is not. */
export function instrumentTrouble({ status, blocked }: InstrumentView): string | undefined {
  if (status !== "active") return t(`common.instrumentStatus.${status}`);
  return blocked ? t("instruments.blocked") : undefined;
}
