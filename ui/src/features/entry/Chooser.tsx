import { Group, Select, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Runner } from "@/bindings/Runner";
import { choices } from "@/components/fields";
import type { Offer } from "@/features/accounts/Offers";
import { t } from "@/i18n";

export interface Choice {
  account: string;
  runner: Runner;
}

interface Props {
  offers: Offer[];
  offer: Offer;
  runner: Runner;
  onChange: (choice: Choice) => void;
}

/** The account of a new subscription, and who starts its charges if the account offers a choice. */
export function Chooser({ offers, offer, runner, onChange }: Props): ReactNode {
  const words = { provider: offer.title };
  const choosable = offer.runners.length > 1;
  return (
    <Stack gap={6}>
      <Group gap="sm" grow align="flex-start" wrap="nowrap">
        <Select
          label={t("entry.account")}
          data={offers.map(({ name }) => name)}
          value={offer.name}
          onChange={(name) => {
            const chosen = offers.find((it) => it.name === name) ?? offer;
            onChange({ account: chosen.name, runner: chosen.runners[0] ?? "local" });
          }}
        />
        <div>
          {choosable && (
            <Select
              label={t("hosted.runner.label")}
              data={choices(offer.runners, (it) => t(`hosted.runner.${it}`, words))}
              value={runner}
              onChange={(chosen) => onChange({ account: offer.name, runner: chosen ?? runner })}
            />
          )}
        </div>
      </Group>
      {choosable && (
        <Text size="xs" c="dimmed">
          {t(`hosted.runner.${runner}Hint`, words)}
        </Text>
      )}
    </Stack>
  );
}
