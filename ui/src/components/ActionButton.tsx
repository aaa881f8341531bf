import { ActionIcon, Button, type ButtonProps, Menu, Text, Tooltip } from "@mantine/core";
import { Ellipsis } from "lucide-react";
import type { ReactNode } from "react";

import type { Availability } from "@/bindings/Availability";
import { say } from "@/format/say";

/** Something a person can do, with the engine's reason if they cannot do it now. */
export interface Action {
  label: string;
  refusal?: string;
  danger?: boolean;
  /** It is under way. */
  busy?: boolean;
  run: () => void;
}

export function whyNot({ why_not }: Availability): string | undefined {
  return why_not ? say(why_not) : undefined;
}

/** A button that ignores the second click of a double click, and says why it is disabled. */
export function ActionButton({ action, ...props }: { action: Action } & ButtonProps): ReactNode {
  const { label, refusal, danger, busy, run } = action;
  // It stays focusable while refused, so that the keyboard can reach the reason.
  return (
    <Tooltip label={refusal} disabled={!refusal}>
      <Button
        variant="default"
        color={danger ? "red" : undefined}
        loading={busy}
        {...props}
        data-disabled={refusal ? true : undefined}
        aria-disabled={Boolean(refusal)}
        onClick={(event) => {
          if (!refusal && event.detail < 2) run();
        }}
      >
        {label}
      </Button>
    </Tooltip>
  );
}

interface MenuProps {
  label: string;
  actions: Action[];
  /** For a row of a list. */
  small?: boolean;
}

export function ActionMenu({ label, actions, small }: MenuProps): ReactNode {
  return (
    <Menu width={250}>
      <Menu.Target>
        <ActionIcon
          aria-label={label}
          variant={small ? "subtle" : "default"}
          color="gray"
          size={small ? 28 : 36}
        >
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {actions.map(({ label, refusal, danger, run }, index) => (
          <Menu.Item
            key={index}
            c={refusal ? "dimmed" : danger ? "var(--bad)" : undefined}
            aria-disabled={Boolean(refusal)}
            closeMenuOnClick={!refusal}
            onClick={refusal ? undefined : run}
          >
            {label}
            {refusal && <Text size="xs">{refusal}</Text>}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
