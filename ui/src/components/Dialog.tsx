import { Button, Group, Modal, Stack } from "@mantine/core";
import { createContext, Fragment, type ReactNode, use, useState } from "react";

import { reportSuccess } from "@/backend/toasts";
import { t } from "@/i18n";

import { type FormErrors, useFormTask } from "./useFormTask";

type Show = (dialog: ReactNode) => void;

const DialogContext = createContext<Show>(() => undefined);

/** Holds the one open dialog, above the screens, so that a row that goes away leaves it open. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const [dialog, setDialog] = useState<{ key: number; node: ReactNode }>({ key: 0, node: null });
  const [show] = useState((): Show => {
    let opener: Element | null | undefined;
    return (node) => {
      if (node) opener = focusedControl();
      else setTimeout(() => opener instanceof HTMLElement && opener.focus());
      setDialog(({ key }) => ({ key: key + 1, node }));
    };
  });
  return (
    <DialogContext value={show}>
      {children}
      <Fragment key={dialog.key}>{dialog.node}</Fragment>
    </DialogContext>
  );
}

/** A menu item is gone when its dialog closes, so the menu's button stands in for it. */
function focusedControl(): Element | null {
  return (
    document.querySelector("[aria-haspopup=menu][aria-expanded=true]") ?? document.activeElement
  );
}

/** Returns a function that opens a `Dialog`, or closes it when given `null`. */
export function useDialog(): Show {
  return use(DialogContext);
}

interface Props<Result> {
  title: string;
  /** The button that does it, named for what it does. */
  confirm: string;
  /** The button that leaves things as they are. */
  dismiss?: string;
  danger?: boolean;
  size?: number;
  /** The form in the dialog, if it has one: refusals appear at its fields. */
  form?: FormErrors;
  action: () => Promise<Result>;
  /** What to tell the person afterwards. */
  success?: string;
  onDone?: (result: Result) => void;
  children: ReactNode;
}

/** Asks once, acts once, and stays open with the reason if the engine refuses. */
export function Dialog<Result>(props: Props<Result>): ReactNode {
  const { title, confirm, dismiss, danger, size = 440, form, action, success, onDone } = props;
  const show = useDialog();
  const task = useFormTask(form);
  const close = (): void => {
    if (!task.busy) show(null);
  };
  const finish = (result: Result): void => {
    show(null);
    if (success) reportSuccess(success);
    onDone?.(result);
  };
  // The second click of a double click on the opener must neither confirm nor dismiss.
  return (
    <Modal
      opened
      title={title}
      size={size}
      onClose={close}
      closeOnClickOutside={false}
      withCloseButton={false}
      returnFocus={false}
    >
      <form
        noValidate
        onClickCapture={(event) => {
          if (event.detail < 2 || !(event.target as Element).closest("[data-answer]")) return;
          event.preventDefault();
          event.stopPropagation();
        }}
        onSubmit={(event) => {
          event.preventDefault();
          task.run(action, finish);
        }}
      >
        <Stack gap="sm">
          {props.children}
          {task.failure}
          <Group justify="flex-end" gap={8} className="answers" data-answer>
            <Button variant="default" onClick={close} disabled={task.busy}>
              {dismiss ?? t("common.cancel")}
            </Button>
            <Button type="submit" color={danger ? "red" : undefined} loading={task.busy}>
              {confirm}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
