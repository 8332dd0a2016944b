import { NativeSelect, NumberInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { fieldGuideOf, useMessages, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { takesPlaceholders } from './suggestions.js';
import { shownAs, TextField, type TextFieldProps } from './text-field.js';
import { spanIn } from './times.js';

const UNITS = [
  { value: 's', label: 'seconds' },
  { value: 'm', label: 'minutes' },
  { value: 'h', label: 'hours' },
  { value: 'd', label: 'days' },
];
const MAX_AMOUNT = 999_999_999;
const AS_TEXT = { value: 'text', label: 'from a value…' };

/** A number and its unit. What cannot be put so, such as a placeholder, is edited as a text. */
export function DurationField(props: TextFieldProps): ReactNode {
  const { value, path, label, role } = props;
  const set = useSetter(path);
  const messages = useMessages(path);
  const written = shownAs(value);
  const guide = fieldGuideOf(props);
  const span = spanIn(written, guide.bare_unit);
  const [chosenUnit, chooseUnit] = useState(span?.unit ?? (written === '' ? 'd' : AS_TEXT.value));
  // As it was typed, or else 1.5 could never be reached through "1.".
  const [typed, setTyped] = useState<string>();
  const isText = chosenUnit === AS_TEXT.value || (written !== '' && !span);
  const unit = span?.unit ?? chosenUnit;

  function write(amount: string, newUnit: string): void {
    const nothing = role === 'item' ? '' : undefined;
    set(/\d/.test(amount) ? `${Number(amount)}${newUnit}` : nothing, true);
    chooseUnit(newUnit);
  }

  const isStillTyped = typed !== undefined && Number(typed) === Number(span?.amount);
  return (
    <div className={classes.picked} data-labelled={role === 'item' ? undefined : ''}>
      {isText ? (
        <TextField {...props} />
      ) : (
        <NumberInput
          size="xs"
          className={classes.input}
          {...(role === 'item' ? { 'aria-label': label } : { label })}
          description={guide.help}
          inputWrapperOrder={['label', 'input', 'description', 'error']}
          error={messages}
          hideControls
          allowNegative={false}
          decimalScale={3}
          max={MAX_AMOUNT}
          clampBehavior="strict"
          value={isStillTyped ? typed : (span?.amount ?? '')}
          onChange={(amount) => {
            setTyped(String(amount));
            write(String(amount), unit);
          }}
        />
      )}
      <NativeSelect
        size="xs"
        aria-label={`Unit of ${label}`}
        data={isText || takesPlaceholders(guide) ? [...UNITS, AS_TEXT] : UNITS}
        value={isText ? AS_TEXT.value : unit}
        onChange={({ currentTarget: { value: next } }) =>
          next === AS_TEXT.value ? chooseUnit(next) : write(span?.amount ?? '', next)
        }
      />
    </div>
  );
}
