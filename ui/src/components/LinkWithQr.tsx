import { Button, CopyButton, Group, Paper, Stack, Text } from "@mantine/core";
import { Check, Copy, ExternalLink } from "lucide-react";
import { QRCodeSVG } from "qrcode.react";
import type { ReactNode } from "react";

import { call } from "@/backend/call";
import { useStatus } from "@/backend/status";
import { reportFailure } from "@/backend/toasts";
import { useTask } from "@/backend/useTask";
import { formatNearTime } from "@/format/dates";
import { t } from "@/i18n";

const MINUTE_MS = 60_000;
/** A longer link makes a code too dense for a phone to read from a screen. */
const MAX_QR_CHARS = 1000;

interface Props {
  link: string;
  /** When it stops working, if that is known. */
  expiresAt?: string | null;
  /** What to do with it. */
  children?: ReactNode;
}

/** A link for a payer: to scan, to copy, or to open in the system's browser, never in this window. */
export function LinkWithQr({ link, expiresAt, children }: Props): ReactNode {
  const task = useTask(reportFailure);
  return (
    <Group gap="md" wrap="nowrap" align="flex-start">
      {link.length <= MAX_QR_CHARS && (
        // Dark on white in either scheme, since many scanners read no other.
        <Paper withBorder bg="white" p={4} flex="none" lh={0}>
          <QRCodeSVG value={link} size={156} marginSize={2} title={t("common.link.qr")} />
        </Paper>
      )}
      <Stack gap={8} flex={1} miw={0}>
        {children && <Text size="sm">{children}</Text>}
        <Text size="xs" c="dimmed" ff="monospace" lineClamp={3} style={{ wordBreak: "break-all" }}>
          {link}
        </Text>
        <Group gap={8}>
          <CopyButton value={link}>
            {({ copied, copy }) => (
              <Button
                size="xs"
                leftSection={copied ? <Check size={13} /> : <Copy size={13} />}
                onClick={copy}
              >
                {t(copied ? "common.copied" : "common.link.copy")}
              </Button>
            )}
          </CopyButton>
          <Button
            size="xs"
            variant="default"
            leftSection={<ExternalLink size={13} />}
            onClick={() => task.run(() => call("open_link", { url: link }))}
          >
            {t("common.link.open")}
          </Button>
        </Group>
        {expiresAt && <Life expiresAt={expiresAt} />}
      </Stack>
    </Group>
  );
}

function Life({ expiresAt }: { expiresAt: string }): ReactNode {
  const { now } = useStatus();
  const count = Math.max(0, Math.ceil((Date.parse(expiresAt) - Date.parse(now)) / MINUTE_MS));
  const short = count < 60;
  return (
    <Text size="sm" c={short ? "var(--warning)" : "dimmed"} fw={short ? 550 : undefined}>
      {short
        ? t("common.link.minutesLeft", { count })
        : t("common.link.until", { time: formatNearTime(expiresAt, { now }) })}
    </Text>
  );
}
