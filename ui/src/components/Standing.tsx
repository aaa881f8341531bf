import { Clock, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import type { SubscriptionRow } from "@/bindings/SubscriptionRow";
import { t } from "@/i18n";

import { Balance } from "./Balance";
import { Pill, SubscriptionPill } from "./Status";

interface Props {
  subscription: Pick<
    SubscriptionRow,
    "status" | "currency" | "overdue_minor" | "charge_late" | "owed_minor" | "credit_minor"
  >;
}

/** A subscription's status. An active one that is behind does not read as all right. */
export function StandingPill({ subscription }: Props): ReactNode {
  const { status, overdue_minor, charge_late } = subscription;
  if (status === "active" && overdue_minor > 0) {
    return <Pill look={{ tone: "bad", icon: TriangleAlert }}>{t("common.overdue")}</Pill>;
  }
  if (charge_late) {
    return <Pill look={{ tone: "warning", icon: Clock }}>{t("common.chargeLate")}</Pill>;
  }
  return <SubscriptionPill status={status} />;
}

/** For a cell of a list: the status, above the balance. */
export function Standing({ subscription }: Props): ReactNode {
  return (
    <>
      <StandingPill subscription={subscription} />
      <Balance of={subscription} size="xs" />
    </>
  );
}
