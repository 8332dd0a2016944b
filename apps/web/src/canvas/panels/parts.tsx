import { Group, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import type { ReactNode } from 'react';
import classes from '../editor.module.css';
import type { Finding } from '../forms/form-context.js';

export function PanelSection({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <Stack component="section" gap={8}>
      <Group justify="space-between" gap={4} wrap="nowrap" mih={24}>
        <Title order={2} size="h3" lineClamp={1}>
          {title}
        </Title>
        <Group gap={2} wrap="nowrap">
          {tools}
        </Group>
      </Group>
      {children}
    </Stack>
  );
}

export function Line({
  onClick,
  tools,
  children,
}: {
  onClick: () => void;
  tools?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <Group gap={2} wrap="nowrap" mx={-6}>
      <UnstyledButton className={classes.line} onClick={onClick}>
        {children}
      </UnstyledButton>
      {tools}
    </Group>
  );
}

export function Hint({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text size="xs" c="dimmed">
      {children}
    </Text>
  );
}

export function Quoted({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div role="group" aria-label={label} tabIndex={0} className={classes.quoted}>
      {children}
    </div>
  );
}

/** The problems of a whole state or transition, which belong to none of its fields. */
export function FindingLines({ findings }: { findings: Finding[] }): ReactNode {
  return findings.map(({ message }) => (
    <Text key={message} size="xs" c="red">
      {message}
    </Text>
  ));
}
