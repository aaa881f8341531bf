import { Anchor, Button, Checkbox, Group, Table, Text, VisuallyHidden } from "@mantine/core";
import { Check, Clock, Send, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";

import { call } from "@/backend/call";
import { reportFailure, reportSuccess } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { usePages } from "@/backend/usePages";
import { useTask } from "@/backend/useTask";
import type { Callback } from "@/bindings/Callback";
import type { CallbackStatus } from "@/bindings/CallbackStatus";
import { Section } from "@/components/Page";
import { Empty, Loaded } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import { formatDateTime, formatNearTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

const looks: Record<CallbackStatus, Look> = {
  waiting: { tone: "warning", icon: Clock },
  delivered: { tone: "good", icon: Check },
  given_up: { tone: "bad", icon: X },
};

/** Without an id, it resends all that are not delivered. */
function useResend(id: number | null): () => void {
  const task = useTask(reportFailure);
  return () =>
    task.run(
      () => call("resend_callbacks", { id }),
      (count) => reportSuccess(t(count ? "api.callbacks.queued" : "api.callbacks.nothingQueued")),
    );
}

export function Callbacks(): ReactNode {
  const [undelivered, setUndelivered] = useState(false);
  const pages = usePages("list_callbacks", { undelivered });
  const resendAll = useResend(null);
  const any = undelivered || Boolean(pages.data?.total);
  const actions = any && (
    <Button variant="default" onClick={resendAll}>
      {t("api.callbacks.resendAll")}
    </Button>
  );
  const empty = t(undelivered ? "api.callbacks.allDelivered" : "api.callbacks.empty");
  return (
    <Section title={t("api.callbacks.title")} hint={t("api.callbacks.hint")} actions={actions}>
      {any && (
        <Checkbox
          label={t("api.callbacks.undelivered")}
          checked={undelivered}
          onChange={() => setUndelivered(!undelivered)}
        />
      )}
      <Loaded query={pages}>
        {({ rows }) =>
          rows.length === 0 ? <Empty icon={Send} title={empty} /> : <Lines callbacks={rows} />
        }
      </Loaded>
      {pages.loadMore && (
        <Group justify="center">
          <Button variant="subtle" onClick={pages.loadMore}>
            {t("common.showMore")}
          </Button>
        </Group>
      )}
    </Section>
  );
}

function Lines({ callbacks }: { callbacks: Callback[] }): ReactNode {
  return (
    <Table horizontalSpacing={0} layout="fixed">
      <Table.Thead>
        <Table.Tr>
          <Table.Th w={150}>{t("api.callbacks.time")}</Table.Th>
          <Table.Th w={220}>{t("api.callbacks.about")}</Table.Th>
          <Table.Th>{t("api.callbacks.delivery")}</Table.Th>
          <Table.Th w={130}>
            <VisuallyHidden>{t("api.callbacks.actions")}</VisuallyHidden>
          </Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {callbacks.map((callback) => (
          <Line key={callback.id} callback={callback} />
        ))}
      </Table.Tbody>
    </Table>
  );
}

function Line({ callback }: { callback: Callback }): ReactNode {
  const { iteration, attempt, status, problem, send_at: next } = callback;
  const { now } = useStatus();
  const resend = useResend(callback.id);
  const result = t(`common.attemptStatus.${callback.result}`);
  return (
    <Table.Tr style={{ verticalAlign: "top" }}>
      <Table.Td className="figure">{formatDateTime(callback.created_at)}</Table.Td>
      <Table.Td pr="sm">
        <Anchor component={Link} href={`/subscriptions/${callback.subscription}`} inherit fw={500}>
          {callback.name}
        </Anchor>
        <Text size="xs" c="dimmed">
          {t("api.callbacks.attempt", { iteration, attempt, result })}
        </Text>
      </Table.Td>
      <Table.Td>
        <Pill look={looks[status]}>{t(`api.callbacks.status.${status}`)}</Pill>
        {problem && (
          <Text size="xs" mt={2}>
            {say(problem)}{" "}
            {next && t("api.callbacks.next", { time: formatNearTime(next, { now }) })}
          </Text>
        )}
        <Text size="xs" c="dimmed" truncate title={callback.url}>
          {callback.url}
        </Text>
      </Table.Td>
      <Table.Td ta="right">
        <Button variant="subtle" color="gray" size="compact-sm" onClick={resend}>
          {t("api.callbacks.resend")}
        </Button>
      </Table.Td>
    </Table.Tr>
  );
}
