import { Anchor, Button, Group, Text } from "@mantine/core";
import { Check, Clock, Eye, Mail, Minus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import { type Pages, usePages } from "@/backend/usePages";
import type { MailRow } from "@/bindings/MailRow";
import type { MailStatus } from "@/bindings/MailStatus";
import { When } from "@/components/Cells";
import { Dialog, useDialog } from "@/components/Dialog";
import { InfoDialog } from "@/components/InfoDialog";
import { Section } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { QuestionMark } from "@/components/QuestionMark";
import { Empty } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { formatDateTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";
import { payerHref } from "@/links";

import { Letter } from "./Letter";

const looks: Record<MailStatus, Look> = {
  waiting: { tone: "warning", icon: Clock },
  sending: { tone: "info", icon: Clock },
  sent: { tone: "good", icon: Check },
  shown: { tone: "info", icon: Eye },
  failed: { tone: "bad", icon: X },
  unknown: { tone: "warning", icon: QuestionMark },
  dropped: { tone: "neutral", icon: Minus },
};

export function Outbox(): ReactNode {
  const pages = usePages("list_mail", {});
  return (
    <Section title={t("mail.outbox.title")} hint={t("mail.outbox.hint")}>
      <Messages pages={pages} named />
    </Section>
  );
}

/** Left out for a payer who has had none. */
export function PayerMail({ payer }: { payer: number }): ReactNode {
  const pages = usePages("list_mail", { payer });
  if (!pages.error && !pages.data?.total) return null;
  return (
    <Section title={t("mail.title")}>
      <Messages pages={pages} />
    </Section>
  );
}

/** `named` adds a column for the payer. */
function Messages({ pages, named }: { pages: Pages<MailRow>; named?: boolean }): ReactNode {
  const payer: Column<MailRow> = {
    title: t("mail.outbox.payer"),
    width: "minmax(0, 1fr)",
    cell: ({ payer }) => (
      <Anchor inherit component={Link} href={payerHref(payer)}>
        {payer.name}
      </Anchor>
    ),
  };
  const columns: Column<MailRow>[] = [
    { title: t("mail.outbox.when"), width: "140px", cell: (row) => <When at={row.changed_at} /> },
    ...(named ? [payer] : []),
    { title: t("mail.outbox.kind"), width: "130px", cell: (row) => t(`mail.kinds.${row.kind}`) },
    {
      title: t("mail.outbox.status"),
      width: "minmax(0, 1.2fr)",
      cell: (row) => <State row={row} />,
    },
    {
      title: t("mail.outbox.actions"),
      untitled: true,
      width: "124px",
      cell: (row) => <Actions row={row} />,
    },
  ];
  return (
    <PagedTable
      flow
      pages={pages}
      label={t("mail.outbox.title")}
      columns={columns}
      rowKey={(row) => row.id}
      rowHeight={42}
      empty={<Empty icon={Mail} title={t("mail.outbox.empty")} />}
    />
  );
}

function State({ row: { status, note, send_at } }: { row: MailRow }): ReactNode {
  return (
    <>
      <Pill look={looks[status]}>{t(`mail.status.${status}`)}</Pill>
      {note && (
        <Text size="xs" c="dimmed" mt={2}>
          {say(note)} {send_at && t("mail.outbox.nextTry", { time: formatDateTime(send_at) })}
        </Text>
      )}
    </>
  );
}

function Actions({ row }: { row: MailRow }): ReactNode {
  const show = useDialog();
  return (
    <Group gap={4} justify="flex-end">
      {row.resendable && (
        <Button size="xs" variant="default" onClick={() => show(<ResendDialog row={row} />)}>
          {t("mail.outbox.resend")}
        </Button>
      )}
      {row.body && (
        <Button size="xs" variant="subtle" onClick={() => show(<LetterDialog row={row} />)}>
          {t("mail.outbox.read")}
        </Button>
      )}
    </Group>
  );
}

function LetterDialog({ row: { recipient, subject, body } }: { row: MailRow }): ReactNode {
  return (
    <InfoDialog size={520} title={t("mail.outbox.to", { recipient: recipient ?? "" })}>
      <Letter subject={subject ?? ""} body={body ?? ""} />
    </InfoDialog>
  );
}

function ResendDialog({ row: { id, payer, status } }: { row: MailRow }): ReactNode {
  return (
    <Dialog
      title={t("mail.outbox.resendTitle", { name: payer.name })}
      confirm={t("mail.outbox.resend")}
      action={() => call("resend_mail", { mail: id })}
    >
      <Text size="sm">
        {t("mail.outbox.resendHint", { email: payer.email })}{" "}
        {status === "unknown" && t("mail.outbox.resendUnknown")}
      </Text>
    </Dialog>
  );
}
