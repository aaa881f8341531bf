import { Text } from "@mantine/core";
import { listen } from "@tauri-apps/api/event";
import { type ReactNode, useEffect } from "react";
import { navigate } from "wouter/use-browser-location";

import { call } from "@/backend/call";
import { reportFailure } from "@/backend/toasts";
import type { QuitNotice } from "@/bindings/QuitNotice";
import { Dialog, DialogHost, useDialog } from "@/components/Dialog";
import { switchBook } from "@/features/demo/switchBook";
import { formatNearTime } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { templates } from "@/format/say";
import { t } from "@/i18n";
import { useLanguage } from "@/i18n/language";

type Subject = "attention" | "demo" | "quitting";

/** Answers the shell. Its dialog has a host of its own, so that it replaces no half-filled form. */
export function ShellLink(): ReactNode {
  return (
    <DialogHost>
      <Listener />
    </DialogHost>
  );
}

function Listener(): ReactNode {
  const show = useDialog();
  const language = useLanguage();
  useEffect(() => {
    async function bringUp(subject: Subject): Promise<void> {
      if (subject === "demo") return switchBook("open_demo");
      if (subject === "attention") {
        // The tray and notifications speak of the real records only.
        const { demo } = await call("status", null);
        if (demo) await switchBook("leave_demo");
        navigate("/attention");
        return;
      }
      const notice = await call("quit_notice", null);
      if (notice) show(<QuitDialog notice={notice} now={new Date().toISOString()} />);
      else await call("quit", null);
    }
    const listening = listen<Subject>("wanted", ({ payload }) => {
      bringUp(payload).catch(reportFailure);
    });
    return () => void listening.then((stop) => stop());
  }, [show]);
  useEffect(() => {
    const known = Object.fromEntries(templates.get(language) ?? []);
    call("set_translations", { templates: known }).catch(reportFailure);
  }, [language]);
  return null;
}

function QuitDialog({ notice, now }: { notice: QuitNotice; now: string }): ReactNode {
  const { name, amount, due_at, due_in_a_week, max_lateness_days } = notice;
  const time = formatNearTime(due_at, { now });
  return (
    <Dialog
      title={t("background.quit.title")}
      confirm={t("background.quit.confirm")}
      dismiss={t("background.quit.dismiss")}
      action={() => call("quit", null)}
    >
      <Text>
        {t("background.quit.next", { name, amount: formatMoney(amount), time })}{" "}
        {due_in_a_week > 1 && t("background.quit.week", { count: due_in_a_week })}
      </Text>
      <Text size="sm" c="dimmed">
        {t("background.quit.late", { count: max_lateness_days })}
      </Text>
    </Dialog>
  );
}
