import { type ReactNode, useState } from 'react';
import type { Json } from '../document/json.js';
import type { TextControl } from './controls.js';
import { type FieldProps, useSetter } from './form-context.js';
import { numberIn } from './scalars.js';
import { SuggestingInput } from './suggesting-input.js';

export type TextFieldProps = FieldProps & { control: TextControl };

export function TextField(props: TextFieldProps): ReactNode {
  const { value = null, path, role, control } = props;
  const set = useSetter(path);
  const [text, remember] = useDigits(value, shownAs(value));

  function change(typed: string): void {
    remember(typed);
    if (typed !== '' || role === 'item') {
      set((control.takesNumber && numberIn(typed)) || typed, true);
    } else {
      set(role === 'required' && control.takesNull ? null : undefined, true);
    }
  }

  return (
    <SuggestingInput field={props} text={text} onChange={change} isBare={!control.takesText} />
  );
}

export function shownAs(value: Json = null): string {
  if (value === null) {
    return '';
  }
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Shows a number as it was typed, or else 1.05 could never be reached through 1.0. */
export function useDigits(
  value: Json | undefined,
  text: string,
): [string, (typed: string) => void] {
  const [typed, setTyped] = useState('');
  return [numberIn(typed) && Number(typed) === value ? typed : text, setTyped];
}
