import { Button, Group, Paper, Text } from "@mantine/core";
import { Check, Clock, X } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import type { CardEnrolment } from "@/bindings/CardEnrolment";
import type { EnrolmentStatus } from "@/bindings/EnrolmentStatus";
import { InfoDialog } from "@/components/InfoDialog";
import { LinkWithQr } from "@/components/LinkWithQr";
import { Notice } from "@/components/Notice";
import { Loaded } from "@/components/States";
import { attemptLooks, type Look, Pill } from "@/components/Status";
import { useFormTask } from "@/components/useFormTask";
import { formatMoney } from "@/format/money";
import { say } from "@/format/say";
import { t } from "@/i18n";

interface Props {
  enrolment: CardEnrolment;
}

const looks: Record<EnrolmentStatus, Look> = {
  waiting: { tone: "info", icon: Clock },
  saved: { tone: "good", icon: Check },
  ended: { tone: "neutral", icon: X },
};

export function EnrolmentPill({ enrolment: { status } }: Props): ReactNode {
  return <Pill look={looks[status]}>{t(`cards.link.statuses.${status}`)}</Pill>;
}

/** A card link, which turns into its result as the provider reports it. */
export function EnrolmentDialog({ id }: { id: string }): ReactNode {
  const query = useRead("show_card_enrolment", { enrolment: id });
  const task = useFormTask();
  const cancel = (): void => task.run(() => call("cancel_card_enrolment", { enrolment: id }));
  const stop = query.data?.cancel.allowed && (
    <Button variant="subtle" color="gray" loading={task.busy} onClick={cancel}>
      {t("cards.link.cancel")}
    </Button>
  );
  return (
    <InfoDialog
      title={t("cards.link.title", { name: query.data?.payer.name ?? "" })}
      size={540}
      buttons={stop}
    >
      <Loaded query={query}>{(enrolment) => <Progress enrolment={enrolment} />}</Loaded>
      {task.failure}
    </InfoDialog>
  );
}

function Progress({ enrolment }: Props): ReactNode {
  const { demo } = useStatus();
  const { status, link, note, payment, subscription, expires_at } = enrolment;
  const card = enrolment.card_mask ?? "";
  return (
    <>
      <Group justify="space-between" role="status">
        <EnrolmentPill enrolment={enrolment} />
        {payment && (
          <Group gap={8}>
            <Text size="sm" className="figure">
              {t("cards.link.payment", {
                amount: formatMoney({ minor: payment.amount_minor, currency: payment.currency }),
              })}
            </Text>
            <Pill look={attemptLooks[payment.status]}>
              {t(`common.attemptStatus.${payment.status}`)}
            </Pill>
          </Group>
        )}
      </Group>
      {link && (
        <LinkWithQr link={link} expiresAt={expires_at}>
          {t("cards.link.share")}
        </LinkWithQr>
      )}
      {status === "saved" && (
        <Text size="sm">
          {t(subscription ? "cards.link.savedFor" : "cards.link.saved", { card })}
        </Text>
      )}
      {status === "waiting" && !link && !note && <Text size="sm">{t("cards.link.checking")}</Text>}
      {note && <Notice tone={status === "ended" ? "neutral" : "warning"}>{say(note)}</Notice>}
      {demo && link && <DemoPayer enrolment={enrolment} />}
    </>
  );
}

function DemoPayer({ enrolment }: Props): ReactNode {
  const task = useFormTask();
  const button = (label: string, accepted: boolean): ReactNode => (
    <Button
      size="xs"
      variant="default"
      disabled={task.busy}
      onClick={() => task.run(() => call("enter_demo_card", { enrolment: enrolment.id, accepted }))}
    >
      {label}
    </Button>
  );
  return (
    <>
      <Paper bg="var(--surface)" p="sm" withBorder style={{ borderStyle: "dashed" }}>
        <Text size="xs" c="dimmed" mb={6}>
          {t("cards.demo.title")}
        </Text>
        <Group gap={8}>
          {button(t("cards.demo.accept"), true)}
          {button(t("cards.demo.decline"), false)}
        </Group>
      </Paper>
      {task.failure}
    </>
  );
}
