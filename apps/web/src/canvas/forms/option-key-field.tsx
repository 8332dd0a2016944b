import type { ReactNode } from 'react';
import { textOf } from '../document/json.js';
import { type FieldProps, useForm, useMessages, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { NameInput } from './name-input.js';

/** Transitions follow an option's key, so it must not pass through another's while it is typed. */
export function OptionKeyField({ value, path, label }: FieldProps): ReactNode {
  const set = useSetter(path);
  return (
    <NameInput
      className={classes.input}
      label={label}
      name={textOf(value)}
      taken={useForm().names.outcome ?? []}
      error={useMessages(path)}
      onRename={(key) => set(key)}
    />
  );
}
