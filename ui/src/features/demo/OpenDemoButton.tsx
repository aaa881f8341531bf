import { Button, type ButtonProps, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { t } from "@/i18n";

import { switchBook } from "./switchBook";

export function OpenDemoButton(props: ButtonProps): ReactNode {
  const task = useTask(reportFailure);
  return (
    <Group gap="sm" wrap="nowrap">
      <Button
        {...props}
        flex="none"
        loading={task.busy}
        onClick={() => task.run(() => switchBook("open_demo"))}
      >
        {t("demo.open")}
      </Button>
      <Text size="xs" c="dimmed" role="status">
        {task.busy && t("demo.building")}
      </Text>
    </Group>
  );
}
