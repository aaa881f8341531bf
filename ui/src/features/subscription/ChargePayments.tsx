import { Anchor, Text, Title } from "@mantine/core";
import { Banknote } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import type { IterationPayment } from "@/bindings/IterationPayment";
import { Sum, Sums } from "@/components/Sums";
import type { Charge } from "@/features/iterations/charge";
import { formatDate, formatDay, formatDayAndMonth, isoDay } from "@/format/dates";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";
import { receivedHref } from "@/links";

import classes from "./Timeline.module.css";

/** Money that arrived on an earlier day than the charge fell due was credit until then. */
function paidBy(payment: IterationPayment, { subscription, iteration }: Charge): string {
  const day = (time: string): string => isoDay(time, subscription.timezone);
  const own = payment.attempt !== null || iteration.resolution === "paid_at_enrolment";
  const method = t(`ledger.method.${payment.method}`);
  const ahead = !own && day(payment.received_at) < day(iteration.due_at);
  return ahead ? t("subscription.timeline.fromCredit", { method }) : method;
}

/** A chip for each payment that no attempt's chip stands for. */
export function PaymentChips(charge: Charge): ReactNode {
  const { currency, timezone } = charge.subscription;
  const { payments, amount_minor } = charge.iteration;
  return payments
    .filter((it) => it.attempt === null)
    .map((it) => (
      <Link key={it.id} href={receivedHref(it.id)} className={classes.chip} data-tone="good">
        <Banknote size={13} />
        {paidBy(it, charge)} {formatDayAndMonth(it.received_at, timezone)}
        {it.allocated_minor < amount_minor && (
          <small>{formatMoney({ minor: it.allocated_minor, currency })}</small>
        )}
      </Link>
    ));
}

/** A charge as a bill: its period, its lines, what paid it and what is left. */
export function ChargeBill(charge: Charge): ReactNode {
  const { currency, timezone } = charge.subscription;
  const { period, lines, payments, amount_minor, paid_minor, owed_minor, status, resolution } =
    charge.iteration;
  const money = (minor: number): string => formatMoney({ minor, currency });
  const closed =
    resolution === "written_off"
      ? resolution
      : (status === "canceled" || status === "skipped") && status;
  return (
    <div className={classes.bill}>
      <Title order={3} mb={8}>
        {t("subscription.bill.period", {
          start: formatDay(period.start),
          end: formatDay(period.end),
        })}
      </Title>
      <Sums>
        {lines.map(({ kind, amount_minor }, index) => (
          <Sum key={index} label={t(`subscription.bill.${kind}`)}>
            {money(amount_minor)}
          </Sum>
        ))}
        {payments.map((it) => (
          <Sum
            key={it.id}
            label={
              <>
                <Anchor inherit component={Link} href={receivedHref(it.id)}>
                  {paidBy(it, charge)}, {formatDate(it.received_at, timezone)}
                </Anchor>
                <Text size="xs" c="dimmed" className="typed">
                  {it.note}
                </Text>
              </>
            }
          >
            {money(-it.allocated_minor)}
          </Sum>
        ))}
        {closed && (
          <Sum label={t(`iterations.state.${closed}`)}>{money(paid_minor - amount_minor)}</Sum>
        )}
        <Sum total label={t("subscription.bill.owed")}>
          {money(owed_minor)}
        </Sum>
      </Sums>
    </div>
  );
}
