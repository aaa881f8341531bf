import { Badge, Button, CloseButton, Group, SegmentedControl, Text, Title } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { Vibrate } from "lucide-react";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { InstrumentRow } from "@/bindings/InstrumentRow";
import type { PhonePrompt } from "@/bindings/PhonePrompt";
import { TwoLines } from "@/components/Cells";
import { choices } from "@/components/fields";
import { kindName } from "@/features/blik/columns";
import { zloty } from "@/format/money";
import { t } from "@/i18n";

import classes from "./Phone.module.css";

/** The demo's stand-in for the payers' banking apps, with the button that opens it. */
export function Phone(): ReactNode {
  const { demo } = useStatus();
  const [open, setOpen] = useState(false);
  const [tab, setTab] = useState("prompts");
  const prompts = useRead("demo_prompts", null, { enabled: demo }).data ?? [];
  useHotkeys([["Escape", () => setOpen(false), { preventDefault: false }]], []);
  if (!demo) return null;
  return (
    <>
      <Button
        variant="default"
        size="xs"
        mt="sm"
        flex="none"
        aria-expanded={open}
        leftSection={<Vibrate size={15} />}
        rightSection={
          prompts.length > 0 && (
            <Badge circle size="sm">
              {prompts.length}
            </Badge>
          )
        }
        onClick={() => setOpen(!open)}
      >
        {t("phone.title")}
      </Button>
      {open && (
        <aside className={classes.phone} aria-label={t("phone.title")}>
          <Group justify="space-between">
            <Title order={2}>{t("phone.title")}</Title>
            <CloseButton aria-label={t("phone.close")} onClick={() => setOpen(false)} />
          </Group>
          <Text size="xs" c="dimmed">
            {t("phone.hint")}
          </Text>
          <SegmentedControl
            size="xs"
            flex="none"
            value={tab}
            onChange={setTab}
            data={choices(["prompts", "mandates"], (it) => t(`phone.${it}`))}
          />
          <ul className={classes.list}>
            {tab === "prompts" ? <Prompts prompts={prompts} /> : <Aliases />}
          </ul>
        </aside>
      )}
    </>
  );
}

function Prompts({ prompts }: { prompts: PhonePrompt[] }): ReactNode {
  if (prompts.length > 0)
    return prompts.map((prompt) => <Prompt key={prompt.id} prompt={prompt} />);
  return (
    <Text component="li" size="sm" c="dimmed" ta="center">
      {t("phone.nothing")}
    </Text>
  );
}

function Prompt({ prompt }: { prompt: PhonePrompt }): ReactNode {
  const task = useTask(reportFailure);
  const answer = (approve: boolean): void =>
    task.run(() => call("answer_demo_prompt", { prompt: prompt.id, approve }));
  const amount = prompt.amount_minor === null ? "" : zloty(prompt.amount_minor);
  const limit = prompt.kind === "mandate" && amount && t("phone.limit", { amount });
  return (
    <li>
      <Text size="sm" fw={600}>
        {t(`phone.kinds.${prompt.kind}`, { amount })}
      </Text>
      <Text size="xs" c="dimmed">
        {[prompt.payer, prompt.text, limit].filter(Boolean).join(" · ")}
      </Text>
      <Group gap={8} grow mt={8}>
        <Button size="xs" variant="default" disabled={task.busy} onClick={() => answer(false)}>
          {t("phone.reject")}
        </Button>
        <Button size="xs" disabled={task.busy} onClick={() => answer(true)}>
          {t("phone.approve")}
        </Button>
      </Group>
    </li>
  );
}

function Aliases(): ReactNode {
  const aliases = useRead("list_instruments", { blik: true, status: "active" }).data?.items;
  return aliases?.map((alias) => <Alias key={alias.id} alias={alias} />);
}

function Alias({ alias }: { alias: InstrumentRow }): ReactNode {
  const task = useTask(reportFailure);
  const revoke = (): void => task.run(() => call("revoke_demo_alias", { instrument: alias.id }));
  return (
    <Group component="li" justify="space-between" wrap="nowrap" gap={8}>
      <div style={{ minWidth: 0 }}>
        <TwoLines top={alias.payer.name} bottom={alias.label ?? kindName(alias)} />
      </div>
      <Button size="compact-xs" variant="default" flex="none" loading={task.busy} onClick={revoke}>
        {t("phone.revoke")}
      </Button>
    </Group>
  );
}
