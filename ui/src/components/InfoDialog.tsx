import { Button, Group, Modal, Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { t } from "@/i18n";

import { useDialog } from "./Dialog";

interface Props {
  title: string;
  size?: number;
  /** More buttons, before Close. */
  buttons?: ReactNode;
  children: ReactNode;
}

/** A dialog that asks nothing. The second click of a double click on its opener leaves it open. */
export function InfoDialog({ title, size = 440, buttons, children }: Props): ReactNode {
  const show = useDialog();
  return (
    <Modal
      opened
      title={title}
      size={size}
      onClose={() => show(null)}
      closeOnClickOutside={false}
      withCloseButton={false}
      returnFocus={false}
    >
      <Stack gap="sm">
        {children}
        <Group justify="flex-end" gap={8} className="answers">
          {buttons}
          <Button
            variant="default"
            data-autofocus
            onClick={(event) => event.detail < 2 && show(null)}
          >
            {t("common.close")}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
