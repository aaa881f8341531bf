import { type ReactNode, useState } from "react";

import { call, describe } from "@/backend/call";
import { useRead } from "@/backend/queries";
import type { SubscriptionDetail } from "@/bindings/SubscriptionDetail";
import { Dialog } from "@/components/Dialog";
import { InfoDialog } from "@/components/InfoDialog";
import { formatMoney } from "@/format/money";
import { t } from "@/i18n";

/** Asks before a paused or failed subscription is charged again. */
export function ResumeDialog({ subscription }: { subscription: string }): ReactNode {
  const { data, error, isFetchedAfterMount } = useRead("show_subscription", { subscription });
  if (data && isFetchedAfterMount) return <Question detail={data} />;
  return error && <InfoDialog title={t("common.loadFailed")}>{describe(error)}</InfoDialog>;
}

function Question({ detail }: { detail: SubscriptionDetail }): ReactNode {
  const [{ id, name, amount_minor: minor, currency, runner, resumable }] = useState(detail);
  return (
    <Dialog
      title={t("subscription.resume.title", { name, amount: formatMoney({ minor, currency }) })}
      confirm={t("subscription.resume.confirm")}
      dismiss={t("ledger.resume.later")}
      success={t("subscription.resume.done")}
      action={() => call("resume_subscription", { subscription: id })}
    >
      {resumable && `${t("ledger.resume.body")} `}
      {t(runner === "provider" ? "hosted.resume" : "subscription.resume.body")}
    </Dialog>
  );
}
