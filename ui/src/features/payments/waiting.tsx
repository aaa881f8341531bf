import { Group, Loader, Text } from "@mantine/core";
import { type ReactNode, useEffect, useEffectEvent } from "react";

import { useStatus } from "@/backend/status";
import { t } from "@/i18n";

const ASK_EVERY_MS = 3000;

/** Asks the provider more often than the charger would, while somebody watches for the answer. */
export function useAsking(waiting: boolean, ask: () => Promise<unknown>): void {
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    if (!waiting) return;
    let busy = false;
    const timer = setInterval(() => {
      if (busy) return;
      busy = true;
      // A failure is recorded by the engine, which goes on asking by itself.
      void askNow()
        .catch(() => undefined)
        .finally(() => (busy = false));
    }, ASK_EVERY_MS);
    return () => clearInterval(timer);
  }, [waiting]);
}

export function WaitingHint(): ReactNode {
  const { demo } = useStatus();
  return (
    <Group gap="sm" wrap="nowrap">
      <Loader size={18} flex="none" />
      <Text size="sm" c="dimmed">
        {t("blik.waiting.hint")} {demo && t("blik.waiting.demoHint")}
      </Text>
    </Group>
  );
}
