import { Button, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { ImportAnswer } from "@/bindings/ImportAnswer";
import type { ImportQuestion } from "@/bindings/ImportQuestion";
import { Notice } from "@/components/Notice";
import { say } from "@/format/say";
import { t } from "@/i18n";

interface Props {
  questions: ImportQuestion[];
  onAnswer: (answer: ImportAnswer) => void;
}

/** No answer is suggested: the file does not say, so neither can we. */
export function Questions({ questions, onAnswer }: Props): ReactNode {
  if (questions.length === 0) return null;
  return (
    <Notice tone="warning" title={t("import.questions")}>
      <Stack gap="sm" mt={4}>
        {questions.map(({ message, answers }) => (
          <div key={say(message)} role="group" aria-label={say(message)}>
            {say(message)}
            <Group gap={8} mt={6}>
              {answers.map((answer) => (
                <Button
                  key={say(answer.label)}
                  size="xs"
                  variant="default"
                  // The second click of a double click could land on the next question.
                  onClick={(event) => event.detail < 2 && onAnswer(answer)}
                >
                  {say(answer.label)}
                </Button>
              ))}
            </Group>
          </div>
        ))}
      </Stack>
    </Notice>
  );
}

interface AnswersProps {
  answers: ImportAnswer[];
  onReset: () => void;
}

export function Answers({ answers, onReset }: AnswersProps): ReactNode {
  if (answers.length === 0) return null;
  return (
    <Group gap={8} wrap="nowrap" justify="space-between">
      <Text size="sm" c="dimmed">
        {t("import.answered", { answers: answers.map(({ label }) => say(label)).join(" · ") })}
      </Text>
      <Button variant="subtle" size="compact-sm" flex="none" onClick={onReset}>
        {t("import.askAgain")}
      </Button>
    </Group>
  );
}
