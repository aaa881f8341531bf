import { Table } from "@mantine/core";
import { Inbox, X } from "lucide-react";
import type { ReactNode } from "react";

import { useRead } from "@/backend/queries";
import type { ReceivedNotification } from "@/bindings/ReceivedNotification";
import type { Refusal } from "@/bindings/Refusal";
import { Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { Pill } from "@/components/Status";
import { formatDateTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

interface Line {
  key: string;
  at: string;
  account: string;
  about: ReactNode;
  outcome: string;
}

function lines(received: ReceivedNotification[], refusals: Refusal[]): Line[] {
  const taken = received.map(({ id, received_at: at, account, kind, outcome, deliveries }) => {
    const repeats =
      deliveries > 1 ? t("notifications.received.deliveries", { count: deliveries }) : "";
    const about = t(`notifications.kinds.${kind}`);
    return { key: String(id), at, account, about, outcome: `${say(outcome)} ${repeats}` };
  });
  const about = <Pill look={{ tone: "bad", icon: X }}>{t("notifications.received.refused")}</Pill>;
  const refused = refusals.map(({ at, account, reason }) => {
    return { key: account + reason.template, at, account, about, outcome: say(reason) };
  });
  return [...refused, ...taken].sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
}

export function Received({ refusals }: { refusals: Refusal[] }): ReactNode {
  const received = useRead("list_notifications", null);
  return (
    <Section title={t("notifications.received.title")} hint={t("notifications.received.hint")}>
      <Loaded query={received}>{(received) => <Lines lines={lines(received, refusals)} />}</Loaded>
    </Section>
  );
}

function Lines({ lines }: { lines: Line[] }): ReactNode {
  if (lines.length === 0) return <Empty icon={Inbox} title={t("notifications.received.empty")} />;
  return (
    <Table horizontalSpacing={0}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th w={150}>{t("notifications.received.time")}</Table.Th>
          <Table.Th w={130}>{t("notifications.received.account")}</Table.Th>
          <Table.Th w={110}>{t("notifications.received.kind")}</Table.Th>
          <Table.Th>{t("notifications.received.outcome")}</Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {lines.map(({ key, at, account, about, outcome }) => (
          <Table.Tr key={key}>
            <Table.Td className="figure">{formatDateTime(at)}</Table.Td>
            <Table.Td>{account}</Table.Td>
            <Table.Td>{about}</Table.Td>
            <Table.Td>{outcome}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
