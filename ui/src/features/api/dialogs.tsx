import { Button, Paper, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import type { ApiToken } from "@/bindings/ApiToken";
import { Dialog, useDialog } from "@/components/Dialog";
import { Copyable } from "@/components/Facts";
import { InfoDialog } from "@/components/InfoDialog";
import { t } from "@/i18n";

interface RevealedProps {
  title: string;
  hint: string;
  value: string;
  /** More buttons. */
  children?: ReactNode;
}

/** The value is in no query's cache, so it leaves the page when this closes. */
function Revealed({ title, hint, value, children }: RevealedProps): ReactNode {
  return (
    <InfoDialog title={title} size={640} buttons={children}>
      <Text size="sm">{hint}</Text>
      <Paper withBorder p="xs">
        <Copyable value={value} />
      </Paper>
    </InfoDialog>
  );
}

export function NewTokenDialog({ account }: { account: string }): ReactNode {
  const form = useForm({ initialValues: { name: "" } });
  const show = useDialog();
  return (
    <Dialog
      title={t("api.tokens.addTitle", { account })}
      confirm={t("api.tokens.create")}
      form={form}
      action={() => call("create_api_token", { account, ...form.values })}
      onDone={({ token }) =>
        show(
          <Revealed
            title={t("api.tokens.shownTitle")}
            hint={t("api.tokens.shown")}
            value={token}
          />,
        )
      }
    >
      <TextInput
        data-autofocus
        label={t("api.tokens.name")}
        placeholder={t("common.optional")}
        {...form.getInputProps("name")}
      />
    </Dialog>
  );
}

export function RevokeDialog({ token: { id, masked } }: { token: ApiToken }): ReactNode {
  return (
    <Dialog
      danger
      title={t("api.tokens.revokeTitle", { masked })}
      confirm={t("api.tokens.revokeConfirm")}
      action={() => call("revoke_api_token", { id })}
    >
      <Text size="sm">{t("api.tokens.revokeText")}</Text>
    </Dialog>
  );
}

export function SecretDialog({ account, secret }: { account: string; secret: string }): ReactNode {
  const show = useDialog();
  const renew = (): void =>
    show(
      <Dialog
        danger
        title={t("api.secret.renewTitle")}
        confirm={t("api.secret.renewConfirm")}
        action={() => call("callback_secret", { account, renew: true })}
        onDone={(secret) => show(<SecretDialog account={account} secret={secret} />)}
      >
        <Text size="sm">{t("api.secret.renewText")}</Text>
      </Dialog>,
    );
  return (
    <Revealed title={t("api.secret.title", { account })} hint={t("api.secret.hint")} value={secret}>
      <Button variant="default" onClick={renew}>
        {t("api.secret.renew")}
      </Button>
    </Revealed>
  );
}
