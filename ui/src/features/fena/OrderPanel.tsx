import { Anchor, Button, Group, Paper, Stack, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { call } from "@/backend/call";
import { useRead } from "@/backend/queries";
import { useStatus } from "@/backend/status";
import { reportFailure, reportSuccess } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { ActionButton, whyNot } from "@/components/ActionButton";
import { useDialog } from "@/components/Dialog";
import { LinkWithQr } from "@/components/LinkWithQr";
import { Notice } from "@/components/Notice";
import { Loaded } from "@/components/States";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

import { BankDialog, type BankLink, DeleteDialog, EditDialog, type OrderProps } from "./dialogs";

export function OrderPanel({ subscription }: { subscription: SubscriptionDetail }): ReactNode {
  const order = useRead("show_fena_order", { subscription: subscription.id });
  return (
    <Loaded query={order}>
      {(order) =>
        order.edit.allowed ? (
          // A link to one bank is for the order as it was.
          <Unauthorised key={subscription.hosted?.link} subscription={subscription} order={order} />
        ) : (
          <Authorised subscription={subscription} order={order} />
        )
      }
    </Loaded>
  );
}

function initialPayment({ subscription: { currency }, order }: OrderProps): string | undefined {
  if (order.initial_minor === null) return undefined;
  const amount = formatMoney({ minor: order.initial_minor, currency });
  return t(order.initial_paid ? "fena.panel.initialPaid" : "fena.panel.initialDue", { amount });
}

function Authorised({ subscription, order }: OrderProps): ReactNode {
  const { name, status, hosted } = subscription;
  if (hosted?.stage !== "linked") return null;
  const running = status === "active" && t("fena.panel.running", { name });
  const words = [running, initialPayment({ subscription, order })].filter(Boolean).join(" ");
  return (
    <>
      {status === "canceled" && (
        <Notice tone="warning">{t("fena.panel.cancelled", { name })}</Notice>
      )}
      {words && (
        <Text size="sm" c="dimmed">
          {words}
        </Text>
      )}
    </>
  );
}

function Unauthorised({ subscription, order }: OrderProps): ReactNode {
  const show = useDialog();
  const task = useTask(reportFailure);
  const [chosen, setChosen] = useState<BankLink>();
  const { id, name, hosted } = subscription;
  const isDraft = subscription.status === "draft";
  const link = order.initiate.allowed && (chosen?.link ?? hosted?.link);
  const process = {
    label: t("fena.process.action"),
    refusal: whyNot(order.process),
    run: () =>
      task.run(
        () => call("process_fena_order", { subscription: id }),
        () => reportSuccess(t("fena.process.done")),
      ),
  };
  const bank = {
    label: t("fena.bank.action"),
    refusal: whyNot(order.initiate),
    run: () => show(<BankDialog subscription={subscription} onDone={setChosen} />),
  };
  const edit = {
    label: t("fena.edit.action"),
    run: () => show(<EditDialog subscription={subscription} order={order} />),
  };
  const remove = {
    label: t("fena.remove.action"),
    run: () => show(<DeleteDialog subscription={subscription} />),
  };
  return (
    <Paper component="section" withBorder p="md" radius={10} aria-label={t("fena.form.order")}>
      <Stack gap="md">
        {link ? (
          <LinkWithQr link={link}>
            {chosen ? t("fena.bank.share", { bank: chosen.bank }) : t("fena.panel.share", { name })}{" "}
            {initialPayment({ subscription, order })}{" "}
            {chosen && (
              <Anchor component="button" inherit onClick={() => setChosen(undefined)}>
                {t("fena.bank.any")}
              </Anchor>
            )}
          </LinkWithQr>
        ) : (
          <Text size="sm">
            {isDraft ? t("fena.panel.draft") : bank.refusal}{" "}
            {initialPayment({ subscription, order })}
          </Text>
        )}
        <Group gap={8}>
          {isDraft && (
            <ActionButton size="xs" variant="filled" loading={task.busy} action={process} />
          )}
          {link && <ActionButton size="xs" action={bank} />}
          <ActionButton size="xs" action={edit} />
          <ActionButton size="xs" action={remove} />
          {link && <DemoPayer subscription={id} />}
        </Group>
      </Stack>
    </Paper>
  );
}

function DemoPayer({ subscription }: { subscription: string }): ReactNode {
  const task = useTask(reportFailure);
  if (!useStatus().demo) return null;
  return (
    <Group gap={8} ml="auto">
      <Text size="xs" c="dimmed">
        {t("fena.demo.label")}
      </Text>
      {[true, false].map((approve) => (
        <Button
          key={String(approve)}
          size="xs"
          variant="light"
          disabled={task.busy}
          onClick={() => task.run(() => call("answer_demo_order", { subscription, approve }))}
        >
          {t(approve ? "fena.demo.approve" : "fena.demo.reject")}
        </Button>
      ))}
    </Group>
  );
}
