import { Anchor, Button, Group, Modal, Table, Text, VisuallyHidden } from "@mantine/core";
import { Check, Clock, Eye, Mail, Minus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import { usePages } from "@/backend/usePages";
import type { MailRow } from "@/bindings/MailRow";
import type { MailStatus } from "@/bindings/MailStatus";
import { Dialog, useDialog } from "@/components/Dialog";
import { Section } from "@/components/Page";
import { QuestionMark } from "@/components/QuestionMark";
import { Empty, Loaded } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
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
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length === 0 ? (
            <Empty icon={Mail} title={t("mail.outbox.empty")} />
          ) : (
            <Lines rows={rows} onMore={pages.loadMore} named />
          )
        }
      </Loaded>
    </Section>
  );
}

/** Left out for a payer who has had none. */
export function PayerMail({ payer }: { payer: number }): ReactNode {
  const pages = usePages("list_mail", { payer });
  if (!pages.error && !pages.data?.total) return null;
  return (
    <Section title={t("mail.title")}>
      <Loaded query={pages}>{({ rows }) => <Lines rows={rows} onMore={pages.loadMore} />}</Loaded>
    </Section>
  );
}

interface LinesProps {
  rows: MailRow[];
  onMore: (() => void) | undefined;
  /** With a column for the payer. */
  named?: boolean;
}

function Lines({ rows, onMore, named }: LinesProps): ReactNode {
  return (
    <>
      <Table>
        <Table.Thead>
          <Table.Tr>
            <Table.Th pl={0}>{t("mail.outbox.when")}</Table.Th>
            {named && <Table.Th>{t("mail.outbox.payer")}</Table.Th>}
            <Table.Th>{t("mail.outbox.kind")}</Table.Th>
            <Table.Th>{t("mail.outbox.status")}</Table.Th>
            <Table.Th>
              <VisuallyHidden>{t("mail.outbox.actions")}</VisuallyHidden>
            </Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row) => (
            <Line key={row.id} row={row} named={named} />
          ))}
        </Table.Tbody>
      </Table>
      {onMore && (
        <Button variant="subtle" onClick={onMore}>
          {t("common.showMore")}
        </Button>
      )}
    </>
  );
}

function Line({ row, named }: { row: MailRow; named?: boolean }): ReactNode {
  const show = useDialog();
  const { payer, status, note, send_at } = row;
  return (
    <Table.Tr>
      <Table.Td pl={0} w={150} className="figure">
        {formatDateTime(row.changed_at)}
      </Table.Td>
      {named && (
        <Table.Td>
          <Anchor inherit component={Link} href={payerHref(payer)}>
            {payer.name}
          </Anchor>
        </Table.Td>
      )}
      <Table.Td>{t(`mail.kinds.${row.kind}`)}</Table.Td>
      <Table.Td maw={260}>
        <Pill look={looks[status]}>{t(`mail.status.${status}`)}</Pill>
        {note && (
          <Text size="xs" c="dimmed" mt={2}>
            {say(note)} {send_at && t("mail.outbox.nextTry", { time: formatDateTime(send_at) })}
          </Text>
        )}
      </Table.Td>
      <Table.Td pr={0}>
        <Group gap={4} justify="flex-end" wrap="nowrap">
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
      </Table.Td>
    </Table.Tr>
  );
}

function LetterDialog({ row: { recipient, subject, body } }: { row: MailRow }): ReactNode {
  const show = useDialog();
  return (
    <Modal
      opened
      size={520}
      title={t("mail.outbox.to", { recipient: recipient ?? "" })}
      closeButtonProps={{ "aria-label": t("common.close") }}
      returnFocus={false}
      onClose={() => show(null)}
    >
      <Letter subject={subject ?? ""} body={body ?? ""} />
    </Modal>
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
