import { Button, Checkbox, Text } from "@mantine/core";
import { Check, Clock, Send, X } from "lucide-react";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { usePages } from "@/backend/usePages";
import { useTask } from "@/backend/useTask";
import type { Callback } from "@/bindings/Callback";
import type { CallbackStatus } from "@/bindings/CallbackStatus";
import { RowLink, TwoLines, When } from "@/components/Cells";
import { Section } from "@/components/Page";
import { PagedTable } from "@/components/PagedTable";
import { Empty } from "@/components/States";
import { type Look, Pill } from "@/components/Status";
import type { Column } from "@/components/VirtualTable";
import { formatNearTime } from "@/format/dates";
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
      <PagedTable
        flow
        pages={pages}
        label={t("api.callbacks.title")}
        columns={columns()}
        rowKey={(row) => row.id}
        empty={<Empty icon={Send} title={empty} />}
      />
    </Section>
  );
}

function columns(): Column<Callback>[] {
  return [
    { title: t("api.callbacks.time"), width: "140px", cell: (row) => <When at={row.created_at} /> },
    {
      title: t("api.callbacks.about"),
      width: "210px",
      cell: ({ subscription, name, iteration, attempt, result }) => (
        <TwoLines
          top={<RowLink href={`/subscriptions/${subscription}`}>{name}</RowLink>}
          bottom={t("api.callbacks.attempt", {
            iteration,
            attempt,
            result: t(`common.attemptStatus.${result}`),
          })}
        />
      ),
    },
    {
      title: t("api.callbacks.delivery"),
      width: "minmax(0, 1fr)",
      cell: (row) => <Delivery callback={row} />,
    },
    {
      title: t("api.callbacks.actions"),
      untitled: true,
      right: true,
      width: "132px",
      cell: ({ id }) => <Resend id={id} />,
    },
  ];
}

function Delivery({
  callback: { status, problem, send_at: next, url },
}: {
  callback: Callback;
}): ReactNode {
  const { now } = useStatus();
  return (
    <>
      <Pill look={looks[status]}>{t(`api.callbacks.status.${status}`)}</Pill>
      {problem && (
        <Text size="xs" mt={2}>
          {say(problem)} {next && t("api.callbacks.next", { time: formatNearTime(next, { now }) })}
        </Text>
      )}
      <Text size="xs" c="dimmed" truncate title={url}>
        {url}
      </Text>
    </>
  );
}

function Resend({ id }: { id: number }): ReactNode {
  return (
    <Button variant="subtle" color="gray" size="compact-sm" onClick={useResend(id)}>
      {t("api.callbacks.resend")}
    </Button>
  );
}
