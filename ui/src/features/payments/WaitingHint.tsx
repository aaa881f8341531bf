import { Group, Loader, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useStatus } from "@/backend/status";
import { t } from "@/i18n";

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
