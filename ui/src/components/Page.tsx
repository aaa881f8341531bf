import { Anchor, Group, Text, Title } from "@mantine/core";
import { ChevronLeft } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";

import classes from "./Page.module.css";

interface PageProps {
  title: string;
  badge?: ReactNode;
  subtitle?: ReactNode;
  actions?: ReactNode;
  parent?: { href: string; label: string };
  /** The content is a list that scrolls by itself, under a header that stays. */
  fill?: boolean;
  children: ReactNode;
}

export function Page(props: PageProps): ReactNode {
  const { title, badge, subtitle, actions, parent, fill, children } = props;
  return (
    <div className={classes.page} data-fill={fill}>
      <header className={classes.header}>
        {parent && (
          <Anchor component={Link} href={parent.href} className={classes.parent}>
            <ChevronLeft size={14} />
            {parent.label}
          </Anchor>
        )}
        <Group justify="space-between" align="flex-start" wrap="nowrap">
          <Group gap="xs" mih={36} wrap="nowrap" className={classes.heading}>
            <Title lineClamp={2}>{title}</Title>
            {badge}
          </Group>
          <Group gap={8} wrap="nowrap" flex="none">
            {actions}
          </Group>
        </Group>
        {subtitle && (
          <Text component="div" size="sm" c="dimmed" className={classes.heading}>
            {subtitle}
          </Text>
        )}
      </header>
      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  hint?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, hint, actions, children }: SectionProps): ReactNode {
  return (
    <section className={classes.section}>
      <Group justify="space-between" wrap="nowrap" align="flex-end">
        <div>
          <Title order={2}>{title}</Title>
          {hint && (
            <Text size="sm" c="dimmed" maw={560}>
              {hint}
            </Text>
          )}
        </div>
        <Group gap={8} wrap="nowrap" flex="none">
          {actions}
        </Group>
      </Group>
      {children}
    </section>
  );
}
