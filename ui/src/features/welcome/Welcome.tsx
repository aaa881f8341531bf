import { Anchor, Button, Center, Group, Paper, Stack, Text, ThemeIcon, Title } from "@mantine/core";
import { FlaskConical, type LucideIcon, Plug } from "lucide-react";
import type { ReactNode } from "react";

import { useDialog } from "@/components/Dialog";
import { Logo } from "@/components/Logo";
import { AccountDialog } from "@/features/accounts/AccountDialog";
import { RestoreFileDialog } from "@/features/backups/RestoreDialogs";
import { OpenDemoButton } from "@/features/demo/OpenDemoButton";
import { LanguageChoice } from "@/features/settings/LanguageChoice";
import { t } from "@/i18n";

export function Welcome(): ReactNode {
  const show = useDialog();
  return (
    <Center component="main" h="100%" bg="var(--surface)">
      <Stack align="center" gap={0} w={680} pb={24}>
        <Logo size={68} />
        <Title fz={28} mt="md">
          {t("welcome.title")}
        </Title>
        <Text size="lg" c="dimmed" ta="center" maw={440} mt={6}>
          {t("welcome.lead")}
        </Text>
        <Group grow align="stretch" my={32}>
          <Path icon={FlaskConical} title={t("welcome.demo.title")} body={t("welcome.demo.body")}>
            <OpenDemoButton />
          </Path>
          <Path icon={Plug} title={t("welcome.connect.title")} body={t("welcome.connect.body")}>
            <Button variant="default" onClick={() => show(<AccountDialog />)}>
              {t("welcome.connect.action")}
            </Button>
          </Path>
        </Group>
        <Text size="sm" c="dimmed">
          {t("welcome.moving")}{" "}
          <Anchor component="button" inherit onClick={() => show(<RestoreFileDialog />)}>
            {t("welcome.restore")}
          </Anchor>
        </Text>
        <LanguageChoice size="xs" mt="lg" />
      </Stack>
    </Center>
  );
}

interface PathProps {
  icon: LucideIcon;
  title: string;
  body: string;
  children: ReactNode;
}

function Path({ icon: Icon, title, body, children }: PathProps): ReactNode {
  return (
    <Paper withBorder radius={12} p={24}>
      <Stack gap={4} align="flex-start" h="100%">
        <ThemeIcon variant="light" size={36} radius={9} mb={10}>
          <Icon size={18} />
        </ThemeIcon>
        <Title order={2}>{title}</Title>
        <Text size="sm" c="dimmed" flex={1} mb="md">
          {body}
        </Text>
        {children}
      </Stack>
    </Paper>
  );
}
