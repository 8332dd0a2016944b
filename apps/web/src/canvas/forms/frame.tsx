import { ActionIcon, Button, Group, Input, Text } from '@mantine/core';
import { type Icon, IconPlus, IconX } from '@tabler/icons-react';
import { type ReactNode, useId } from 'react';
import { fieldGuideOf, type FieldProps, useMessages } from './form-context.js';
import classes from './forms.module.css';

interface FrameProps {
  field: FieldProps;
  /** Beside the label. */
  tools?: ReactNode;
  children?: ReactNode;
}

/** The label, the help and the problems of a field that holds other fields. */
export function Frame({ field, tools, children }: FrameProps): ReactNode {
  const id = useId();
  const { help } = fieldGuideOf(field);
  const messages = useMessages(field.path);
  return (
    <div role="group" aria-labelledby={id} className={classes.frame}>
      <div>
        <Group justify="space-between" gap={4} wrap="nowrap">
          <Text id={id} size="xs" fw={600} truncate>
            {field.label}
          </Text>
          <Group gap={0} wrap="nowrap">
            {tools}
          </Group>
        </Group>
        {help && <Input.Description size="sm">{help}</Input.Description>}
        {messages && <Input.Error size="sm">{messages}</Input.Error>}
      </div>
      {children}
    </div>
  );
}

interface ToolProps {
  label: string;
  icon?: Icon;
  onClick: () => void;
}

/** By default it shows a cross, for removing. */
export function Tool({ label, icon: Glyph = IconX, onClick }: ToolProps): ReactNode {
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size={24}
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      <Glyph size={14} aria-hidden />
    </ActionIcon>
  );
}

export function AddButton({ label, onClick }: ToolProps): ReactNode {
  return (
    <Button
      variant="subtle"
      size="compact-xs"
      h={24}
      leftSection={<IconPlus size={12} aria-hidden />}
      onClick={onClick}
    >
      {label}
    </Button>
  );
}
