import type { ReactNode } from "react";

import { useStatus } from "@/backend/status";
import type { Account } from "@/bindings/Account";
import { Notice } from "@/components/Notice";
import { formatNearTime } from "@/format/dates";
import { say } from "@/format/say";
import { t } from "@/i18n";

export function AccountProblemNotice({
  account,
  action,
}: {
  account: Account;
  action?: ReactNode;
}): ReactNode {
  const { now } = useStatus();
  const { name, problem } = account;
  if (!problem) return null;
  return (
    <Notice tone="bad" title={t("accounts.problem", { name })} action={action}>
      {say(problem.message)}{" "}
      {problem.retry_at
        ? t("accounts.retryAt", { time: formatNearTime(problem.retry_at, { now }) })
        : t("accounts.retryNever")}
    </Notice>
  );
}
