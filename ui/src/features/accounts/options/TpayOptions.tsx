import { TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { t } from "@/i18n";

import type { OptionsProps } from "./props";

export function TpayOptions({ value, onChange, errors }: OptionsProps): ReactNode {
  if (value.provider !== "tpay") return null;
  return (
    <TextInput
      label={t("hosted.tpay.callback")}
      description={t("hosted.tpay.callbackHint")}
      placeholder="https://"
      spellCheck={false}
      data-path="callback_url"
      error={errors.callback_url}
      value={value.callback_url}
      onChange={(event) => onChange({ ...value, callback_url: event.currentTarget.value })}
    />
  );
}
