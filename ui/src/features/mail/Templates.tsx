import {
  Button,
  Group,
  Input,
  Select,
  SimpleGrid,
  Stack,
  Text,
  Textarea,
  TextInput,
} from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactNode, useRef, useState } from "react";

import { call, describe, fieldErrors } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { MailTemplate } from "@/bindings/MailTemplate";
import type { TemplateChoice } from "@/bindings/TemplateChoice";
import type { TemplateView } from "@/bindings/TemplateView";
import { Dialog, useDialog } from "@/components/Dialog";
import { choices } from "@/components/fields";
import { Notice } from "@/components/Notice";
import { Section } from "@/components/Page";
import { Loaded } from "@/components/States";
import { say } from "@/format/say";
import { t } from "@/i18n";

import { kinds, languageChoices } from "./choices";
import { Letter } from "./Letter";
import { TestButton } from "./TestButton";

const PREVIEW_DELAY_MS = 150;

export function Templates(): ReactNode {
  const [choice, choose] = useState<TemplateChoice>({ kind: "failed_charge", language: "en" });
  // One draft for each template, so that looking at another loses nothing.
  const [drafts, setDrafts] = useState<Record<string, MailTemplate | undefined>>({});
  const key = `${choice.kind} ${choice.language}`;
  const query = useRead("mail_template", choice);
  return (
    <Section title={t("mail.templates.title")} hint={t("mail.templates.hint")}>
      <Group gap="sm">
        <Select
          aria-label={t("mail.templates.kind")}
          data={choices(kinds, (kind) => t(`mail.kinds.${kind}`))}
          value={choice.kind}
          onChange={(kind) => kind && choose({ ...choice, kind })}
        />
        <Select
          aria-label={t("mail.templates.language")}
          w={130}
          data={languageChoices()}
          value={choice.language}
          onChange={(language) => language && choose({ ...choice, language })}
        />
      </Group>
      <Loaded query={query}>
        {(view) => (
          <Editor
            key={key}
            view={view}
            draft={drafts[key]}
            onDraft={(draft) => setDrafts((all) => ({ ...all, [key]: draft }))}
          />
        )}
      </Loaded>
    </Section>
  );
}

interface EditorProps {
  view: TemplateView;
  draft: MailTemplate | undefined;
  onDraft: (draft: MailTemplate | undefined) => void;
}

function Editor(props: EditorProps): ReactNode {
  const { view, draft, onDraft } = props;
  const template = draft ?? view.template;
  const [settled] = useDebouncedValue(template, PREVIEW_DELAY_MS);
  const preview = useRead("preview_mail", settled, { keep: true });
  const body = useRef<HTMLTextAreaElement>(null);
  const errorAt = (name: string): string | undefined => {
    const error = fieldErrors(preview.error).find(({ field }) => field === name);
    return error && say(error.message);
  };
  function insert(placeholder: string): void {
    const field = body.current;
    if (!field) return;
    field.setRangeText(placeholder, field.selectionStart, field.selectionEnd, "end");
    field.focus();
    onDraft({ ...template, body: field.value });
  }
  const problem =
    errorAt("subject") ?? errorAt("body") ?? (preview.error && describe(preview.error));
  return (
    <>
      <SimpleGrid cols={2} spacing="lg">
        <Stack gap={8}>
          <TextInput
            label={t("mail.templates.subject")}
            value={template.subject}
            error={errorAt("subject")}
            onChange={(event) => onDraft({ ...template, subject: event.currentTarget.value })}
          />
          <Textarea
            ref={body}
            label={t("mail.templates.body")}
            lang={template.language}
            rows={9}
            value={template.body}
            error={errorAt("body")}
            onChange={(event) => onDraft({ ...template, body: event.currentTarget.value })}
          />
          <Placeholders names={view.placeholders} onInsert={insert} />
        </Stack>
        <Input.Wrapper label={t("mail.templates.preview")} labelElement="div">
          {problem ? (
            <Notice tone="neutral">{t("mail.templates.noPreview")}</Notice>
          ) : (
            preview.data && <Letter {...preview.data} />
          )}
        </Input.Wrapper>
      </SimpleGrid>
      <Buttons {...props} refusal={problem ?? undefined} />
    </>
  );
}

interface PlaceholdersProps {
  names: string[];
  onInsert: (placeholder: string) => void;
}

function Placeholders({ names, onInsert }: PlaceholdersProps): ReactNode {
  return (
    <Group gap={4} role="group" aria-label={t("mail.templates.insert")}>
      {names.map((name) => (
        <Button key={name} size="compact-xs" variant="light" onClick={() => onInsert(`{${name}}`)}>
          {`{${name}}`}
        </Button>
      ))}
    </Group>
  );
}

function Buttons({ view, draft, onDraft, refusal }: EditorProps & { refusal?: string }): ReactNode {
  const [show, task] = [useDialog(), useTask(reportFailure)];
  const template = draft ?? view.template;
  const save = (): void =>
    task.run(
      () => call("save_mail_template", template),
      () => {
        onDraft(undefined);
        reportSuccess(t("common.saved"));
      },
    );
  const reset = (
    <Dialog
      title={t("mail.templates.resetTitle")}
      confirm={t("mail.templates.reset")}
      danger
      action={() => call("reset_mail_template", template)}
    >
      <Text size="sm">{t("mail.templates.resetHint")}</Text>
    </Dialog>
  );
  return (
    <Group gap={8} justify="flex-end">
      {draft && (
        <Button variant="subtle" onClick={() => onDraft(undefined)}>
          {t("mail.templates.discard")}
        </Button>
      )}
      {!draft && view.edited && (
        <Button variant="subtle" onClick={() => show(reset)}>
          {t("mail.templates.reset")}
        </Button>
      )}
      <TestButton template={template} refusal={refusal} />
      <Button loading={task.busy} onClick={save}>
        {t("common.save")}
      </Button>
    </Group>
  );
}
