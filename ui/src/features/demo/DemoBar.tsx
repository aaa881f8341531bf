import { Group, Loader, Text } from "@mantine/core";
import { Clock, FlaskConical } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { Dialog, useDialog } from "@/components/Dialog";
import { formatDateTime } from "@/format/dates";
import { t } from "@/i18n";

import classes from "./DemoBar.module.css";
import { switchBook } from "./switchBook";

const steps = ["day", "week", "month"] as const;

export function DemoBar(): ReactNode {
  const { now } = useStatus();
  const show = useDialog();
  const task = useTask(reportFailure);
  const button = (label: string, run: () => void): ReactNode => (
    <button
      key={label}
      className={classes.button}
      aria-disabled={task.busy}
      onClick={(event) => {
        if (!task.busy && event.detail < 2) run();
      }}
    >
      {label}
    </button>
  );
  return (
    <aside className={classes.bar} aria-label={t("demo.badge")} aria-busy={task.busy}>
      <strong className={classes.badge}>
        <FlaskConical size={13} />
        {t("demo.badge")}
      </strong>
      <Text inherit truncate flex={1}>
        {t("demo.explanation")}
      </Text>
      <Group gap={6} wrap="nowrap" role="group" aria-label={t("demo.clock")}>
        {task.busy ? <Loader size={14} color="currentColor" /> : <Clock size={14} />}
        <Text component="time" dateTime={now} inherit fw={600} mr={4} className="figure">
          {formatDateTime(now)}
        </Text>
        {steps.map((step) =>
          button(t(`demo.forward.${step}`), () => task.run(() => call("advance_demo", step))),
        )}
      </Group>
      <Group gap={0} wrap="nowrap" className={classes.quiet}>
        {button(t("demo.reset"), () => show(<ResetDialog />))}
        {button(t("demo.leave"), () => task.run(() => switchBook("leave_demo")))}
      </Group>
    </aside>
  );
}

function ResetDialog(): ReactNode {
  return (
    <Dialog
      title={t("demo.resetTitle")}
      confirm={t("demo.resetConfirm")}
      danger
      action={() => switchBook("reset_demo")}
    >
      {t("demo.resetBody")}
    </Dialog>
  );
}
