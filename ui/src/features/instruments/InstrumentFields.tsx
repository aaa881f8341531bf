import { Group, Select, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";

import type { BlikModel } from "@/bindings/BlikModel";
import type { InstrumentKind } from "@/bindings/InstrumentKind";
import { choices, type FieldProps } from "@/components/fields";
import { t } from "@/i18n";

import { type Owner, SavedInstrumentField } from "./SavedInstrumentField";

export interface InstrumentValues {
  instrument_type: InstrumentKind;
  instrument: string;
  blik_model: BlikModel;
  /** A saved instrument, in place of the fields above. */
  instrument_id: string;
}

export const noInstrument: InstrumentValues = {
  instrument_type: "card_token",
  instrument: "",
  blik_model: "M",
  instrument_id: "",
};

/** The fields as the engine takes them: only an alias has a model. */
export function instrumentInput(values: InstrumentValues): Record<keyof InstrumentValues, string> {
  const { instrument_type, instrument, blik_model, instrument_id } = values;
  return {
    instrument_type,
    instrument_id,
    instrument: instrument_id ? "" : instrument,
    blik_model: instrument_type === "blik_payid" ? blik_model : "",
  };
}

interface Props<Values> {
  form: UseFormReturnType<Values>;
  /** What the account's provider can charge. */
  kinds: InstrumentKind[];
}

export function InstrumentFields<Values extends InstrumentValues>({
  owner,
  ...props
}: Props<Values> & { owner: Owner }): ReactNode {
  const saved = props.form.getInputProps("instrument_id") as FieldProps<string>;
  return (
    <>
      <SavedInstrumentField owner={owner} {...saved} />
      {!saved.value && <NewInstrumentFields {...props} />}
    </>
  );
}

function NewInstrumentFields<Values extends InstrumentValues>({
  form,
  kinds,
}: Props<Values>): ReactNode {
  const kind = form.values.instrument_type;
  return (
    <>
      <Group gap="sm" align="flex-start" wrap="nowrap">
        {kinds.length > 1 && (
          <Select
            w={110}
            label={t("instruments.type")}
            data={choices(kinds, (kind) => t(`common.instrumentKind.${kind}`))}
            {...form.getInputProps("instrument_type")}
          />
        )}
        <TextInput
          flex={1}
          label={t(`instruments.value.${kind}`)}
          description={t(`instruments.valueHint.${kind}`)}
          autoComplete="off"
          spellCheck={false}
          data-autofocus
          {...form.getInputProps("instrument")}
        />
      </Group>
      {kind === "blik_payid" && (
        <Select
          label={t("instruments.model")}
          data={choices(["A", "M", "O"], (model) => t(`instruments.models.${model}`))}
          {...form.getInputProps("blik_model")}
        />
      )}
    </>
  );
}
