import { Checkbox, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { inWords } from '../../ui/words.js';
import { type Json, own } from '../document/json.js';
import type { Schema } from './controls.js';
import { Field } from './field-slot.js';
import {
  type FieldGuide,
  fieldGuideOf,
  type FieldProps,
  useMessages,
  useSetter,
} from './form-context.js';
import classes from './forms.module.css';
import { AddButton } from './frame.js';

export function wordsForChoice(option: Json, { choices }: FieldGuide): string {
  const text = typeof option === 'string' ? option : JSON.stringify(option);
  return own(choices, text) ?? inWords(text);
}

export function ChoiceField(props: FieldProps & { options: Json[] }): ReactNode {
  const { schema, value = null, path, label, role } = props;
  const set = useSetter(path);
  const guide = fieldGuideOf(props);
  const options =
    value === null || props.options.includes(value) ? props.options : [...props.options, value];
  const usual =
    schema.default === undefined ? '' : `${wordsForChoice(schema.default, guide)} (default)`;
  const unset = own(guide.choices, '') ?? usual;
  return (
    <NativeSelect
      size="xs"
      className={classes.input}
      {...(role === 'item' ? { 'aria-label': label } : { label })}
      description={guide.help}
      inputWrapperOrder={['label', 'input', 'description', 'error']}
      error={useMessages(path)}
      data={[
        ...(role === 'optional' || value === null ? [{ value: '', label: unset }] : []),
        ...options.map((option, index) => ({
          value: String(index),
          label: wordsForChoice(option, guide),
        })),
      ]}
      value={value === null ? '' : String(options.indexOf(value))}
      onChange={({ currentTarget }) =>
        set(currentTarget.value === '' ? undefined : options[Number(currentTarget.value)])
      }
    />
  );
}

export function SwitchField(props: FieldProps): ReactNode {
  const { schema, value = null, path, label, role } = props;
  const set = useSetter(path);
  const usual = schema.default === true;
  return (
    <Checkbox
      size="xs"
      label={label}
      description={fieldGuideOf(props).help}
      error={useMessages(path)}
      checked={value === null ? usual : value !== false}
      onChange={({ currentTarget: { checked } }) =>
        set(checked === usual && role === 'optional' ? undefined : checked)
      }
    />
  );
}

/** Off, on, or on with details. */
export function SwitchOrMoreField(props: FieldProps & { more: Schema }): ReactNode {
  const { value, path, more } = props;
  const set = useSetter(path);
  return (
    <div className={classes.frame}>
      <SwitchField {...props} />
      {value === true && (
        <div>
          <AddButton
            label="Narrow it down"
            onClick={() => set(more.type === 'array' ? [''] : {})}
          />
        </div>
      )}
      {typeof value === 'object' && value !== null && (
        <Field {...props} schema={more} label="Only" role="required" />
      )}
    </div>
  );
}
