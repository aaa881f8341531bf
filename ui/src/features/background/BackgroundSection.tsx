import { Button, Group, Switch } from "@mantine/core";
import { Lock } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { BackgroundChange } from "@/bindings/BackgroundChange";
import type { BackgroundSettings } from "@/bindings/BackgroundSettings";
import { Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { t } from "@/i18n";

export function BackgroundSection(): ReactNode {
  const settings = useRead("background_settings", null);
  return (
    <Loaded query={settings}>
      {(settings) =>
        settings ? (
          <Switches settings={settings} />
        ) : (
          <Empty icon={Lock} title={t("background.closed")} />
        )
      }
    </Loaded>
  );
}

function Switches({ settings }: { settings: BackgroundSettings }): ReactNode {
  const test = useTask(reportFailure);
  return (
    <>
      <Section title={t("background.running.title")} hint={t("background.running.hint")}>
        <Setting
          name="keep_in_tray"
          label={t("background.tray.label")}
          hint={t(settings.has_tray ? "background.tray.hint" : "background.tray.none")}
          on={settings.has_tray && settings.keep_in_tray}
          disabled={!settings.has_tray}
        />
        <Setting
          name="start_at_login"
          label={t("background.login.label")}
          hint={t("background.login.hint")}
          on={settings.start_at_login}
        />
      </Section>
      <Section title={t("background.notify.title")}>
        <Setting
          name="notify"
          label={t("background.notify.label")}
          hint={t("background.notify.hint")}
          on={settings.notify}
        />
        <Group>
          <Button
            variant="default"
            loading={test.busy}
            onClick={() => test.run(() => call("try_notification", null))}
          >
            {t("background.notify.test")}
          </Button>
        </Group>
      </Section>
    </>
  );
}

interface SettingProps {
  name: keyof BackgroundChange;
  label: string;
  hint: string;
  on: boolean;
  disabled?: boolean;
}

/** It moves only once the change has been read back. */
function Setting({ name, label, hint, on, disabled }: SettingProps): ReactNode {
  const task = useTask(reportFailure);
  return (
    <Switch
      name={name}
      label={label}
      description={hint}
      checked={on}
      disabled={disabled}
      onChange={() => task.run(() => call("change_background", { [name]: !on }))}
    />
  );
}
