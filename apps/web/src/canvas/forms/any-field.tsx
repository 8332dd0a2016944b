import { ActionIcon, Menu } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { isObject } from '../document/json.js';
import { type FieldProps, useSetter } from './form-context.js';
import { ListField } from './list-field.js';
import { MapField } from './map-field.js';
import { scalarIn, typedFor } from './scalars.js';
import { SuggestingInput } from './suggesting-input.js';
import { useDigits } from './text-field.js';

/** For a place that takes any JSON: one value, a list, or named values, to any depth. */
export function AnyField(props: FieldProps): ReactNode {
  const { value, path, label, role } = props;
  const set = useSetter(path);
  const isContainer = typeof value === 'object' && value !== null;
  const [text, remember] = useDigits(value, isContainer ? '' : typedFor(value));
  const nothing = role === 'item' ? '' : undefined;

  const kinds = (
    <Menu position="bottom-end">
      <Menu.Target>
        <ActionIcon
          variant="subtle"
          color="gray"
          size={24}
          aria-label={`Kind of ${label}`}
          title="Kind of value"
        >
          <IconDots size={14} aria-hidden />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item disabled={!isContainer} onClick={() => set(nothing)}>
          One value
        </Menu.Item>
        <Menu.Item
          disabled={Array.isArray(value)}
          onClick={() => set(value === undefined || value === '' ? [] : [value])}
        >
          A list
        </Menu.Item>
        <Menu.Item disabled={isObject(value)} onClick={() => set({})}>
          Named values
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );

  if (isContainer) {
    const Container = Array.isArray(value) ? ListField : MapField;
    // Emptied, it stays a list or an object.
    return (
      <Container {...props} role={role === 'item' ? role : 'required'} item={{}} tools={kinds} />
    );
  }
  return (
    <SuggestingInput
      field={props}
      text={text}
      tools={kinds}
      onChange={(typed) => {
        remember(typed);
        set(typed === '' ? nothing : scalarIn(typed), true);
      }}
    />
  );
}
