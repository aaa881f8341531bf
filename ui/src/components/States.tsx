import { Button, Group, Skeleton, Stack, Text, ThemeIcon } from "@mantine/core";
import { CircleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import { describe } from "@/backend/call";
import { t } from "@/i18n";

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  hint?: string;
  /** Buttons that lead out of the empty state. */
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, hint, children }: EmptyProps): ReactNode {
  return (
    <Stack align="center" gap={4} py={56} px="md" ta="center">
      <ThemeIcon variant="light" color="gray" size={44} radius="xl" mb={8}>
        <Icon size={20} />
      </ThemeIcon>
      <Text fw={600}>{title}</Text>
      <Text size="sm" c="dimmed" maw={400}>
        {hint}
      </Text>
      <Group gap={8} mt="sm">
        {children}
      </Group>
    </Stack>
  );
}

function Loading(): ReactNode {
  return (
    <Stack gap="sm" py="md" role="status" aria-busy aria-label={t("common.loading")}>
      {[100, 100, 60].map((width, row) => (
        <Skeleton key={row} h={28} w={`${width}%`} />
      ))}
    </Stack>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: unknown; refetch: () => Promise<unknown> };
  children: (data: Data) => ReactNode;
}

/** Shows a query's data, or its loading or error state. Figures that failed to refresh are hidden. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.error) {
    return (
      <Empty icon={CircleAlert} title={t("common.loadFailed")} hint={describe(query.error)}>
        <Button variant="default" onClick={() => void query.refetch()}>
          {t("common.tryAgain")}
        </Button>
      </Empty>
    );
  }
  return query.data === undefined ? <Loading /> : children(query.data);
}
