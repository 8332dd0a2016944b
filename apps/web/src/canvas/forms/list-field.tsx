import { Checkbox, Group, Input, Text } from '@mantine/core';
import { IconArrowUp } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { inWords } from '../../ui/words.js';
import { withItemAdded, withItemsSwapped, withValue } from '../document/json-edit.js';
import type { Json } from '../document/json.js';
import { wordsForChoice } from './choice-fields.js';
import { blankFor, controlOf, type Schema } from './controls.js';
import { Field, SpeltOut } from './field-slot.js';
import { fieldGuideOf, type FieldProps, useForm, useMessages, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { AddButton, Frame, Tool } from './frame.js';

type ListProps = FieldProps & { item: Schema; tools?: ReactNode };

export function ListField(props: ListProps): ReactNode {
  const { value = null, path, item } = props;
  const control = controlOf(item, useForm().definitions);
  const items = value === null ? [] : [value].flat();
  if (control.kind === 'choice') {
    return <Ticks {...props} items={items} options={control.options} />;
  }
  return (
    <SpeltOut path={path} value={value === null || Array.isArray(value) ? undefined : items}>
      <Items {...props} items={items} />
    </SpeltOut>
  );
}

function Items(props: ListProps & { items: Json[] }): ReactNode {
  const { items, item, path, role, tools } = props;
  const { edit, definitions } = useForm();
  const control = controlOf(item, definitions);
  const noun = fieldGuideOf(props).item ?? 'item';
  const isCard = ['group', 'typed', 'trigger'].includes(control.kind);

  // An empty list can mean "none of them", where a missing one means "all".
  const remove = (index: number): void =>
    edit((text) =>
      withValue(
        text,
        items.length === 1 && role === 'optional' ? path : [...path, index],
        undefined,
      ),
    );
  const add = (
    <AddButton
      label={`Add ${noun}`}
      onClick={() => edit((text) => withItemAdded(text, path, blankFor(control)))}
    />
  );

  return (
    <Frame
      field={props}
      tools={
        <>
          {add}
          {tools}
        </>
      }
    >
      {items.map((value, index) => {
        const label = `${inWords(noun)} ${index + 1}`;
        const field = (
          <Field
            {...props}
            schema={item}
            value={value}
            path={[...path, index]}
            label={label}
            role="item"
          />
        );
        const cross = <Tool label={`Remove ${noun} ${index + 1}`} onClick={() => remove(index)} />;
        const up = index > 0 && (
          <Tool
            label={`Move ${noun} ${index + 1} up`}
            icon={IconArrowUp}
            onClick={() => edit((text) => withItemsSwapped(text, path, index - 1, index))}
          />
        );
        return isCard ? (
          <Card
            key={index}
            field={{ ...props, label, path: [...path, index] }}
            tools={
              <>
                {up}
                {cross}
              </>
            }
          >
            {field}
          </Card>
        ) : (
          <div key={index} className={classes.row}>
            {field}
            {cross}
          </div>
        );
      })}
    </Frame>
  );
}

function Card({
  field,
  tools,
  children,
}: {
  field: FieldProps;
  tools: ReactNode;
  children: ReactNode;
}): ReactNode {
  const messages = useMessages(field.path);
  return (
    <div role="group" aria-label={field.label} className={classes.card}>
      <Group justify="space-between" gap={0}>
        <Text size="xs" c="dimmed" flex={1}>
          {field.label}
        </Text>
        {tools}
      </Group>
      {messages && <Input.Error size="sm">{messages}</Input.Error>}
      {children}
    </div>
  );
}

function Ticks(props: FieldProps & { items: Json[]; options: Json[] }): ReactNode {
  const { items, options, path } = props;
  const set = useSetter(path);
  const toggle = (option: Json): void => {
    const ticked = items.includes(option)
      ? items.filter((one) => one !== option)
      : [...items, option];
    set(ticked.length > 0 ? ticked : undefined);
  };
  return (
    <Frame field={props}>
      <Group gap="sm">
        {[...new Set([...options, ...items])].map((option, index) => (
          <Checkbox
            key={index}
            size="xs"
            label={wordsForChoice(option, fieldGuideOf(props))}
            checked={items.includes(option)}
            onChange={() => toggle(option)}
          />
        ))}
      </Group>
    </Frame>
  );
}
