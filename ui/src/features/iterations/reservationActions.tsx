import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { ReservationView } from "@/bindings/ReservationView";
import { type Action, whyNot } from "@/components/ActionButton";
import { AmountField } from "@/components/AmountField";
import { Dialog } from "@/components/Dialog";
import { bind } from "@/components/fields";
import { editableAmount, formatTyped, typedAmount } from "@/format/money";
import { t } from "@/i18n";

import { atStake, type Charge, nameCharge, targetOf } from "./charge";

export function reservationActions(
  charge: Charge,
  reservation: ReservationView,
  show: (dialog: ReactNode) => void,
): { main: Action; others: Action[] } {
  const refusal = whyNot(reservation.settle);
  const take = (): void => show(<CompleteDialog {...charge} reserved={reservation.amount_minor} />);
  const release = (): void =>
    show(<ReleaseDialog {...charge} reserved={reservation.amount_minor} />);
  return {
    main: { label: t("reservations.complete.action"), refusal, run: take },
    others: [{ label: t("reservations.release.action"), refusal, danger: true, run: release }],
  };
}

type Props = Charge & { reserved: number };

function CompleteDialog({ reserved, ...charge }: Props): ReactNode {
  const { subscription, iteration } = charge;
  const amount = editableAmount(Math.min(reserved, atStake(iteration)));
  const form = useForm({ initialValues: { amount } });
  const words = nameCharge(charge, reserved);
  const typed = formatTyped(form.values.amount, subscription.currency);
  return (
    <Dialog
      title={t("reservations.complete.title", words)}
      confirm={t("reservations.complete.confirm", { amount: typed })}
      success={t("reservations.complete.done")}
      form={form}
      action={() =>
        call("complete_reservation", {
          subscription: subscription.id,
          iteration: iteration.number,
          amount: typedAmount(form.values.amount),
        })
      }
    >
      {t("reservations.complete.body", words)}
      <AmountField
        label={t("reservations.complete.amount")}
        currency={subscription.currency}
        data-autofocus
        {...bind(form, "amount")}
      />
    </Dialog>
  );
}

function ReleaseDialog({ reserved, ...charge }: Props): ReactNode {
  const words = nameCharge(charge, reserved);
  return (
    <Dialog
      title={t("reservations.release.title", words)}
      confirm={t("reservations.release.confirm", words)}
      success={t("reservations.release.done")}
      danger
      action={() => call("release_reservation", targetOf(charge))}
    >
      {t("reservations.release.body", words)}
    </Dialog>
  );
}
