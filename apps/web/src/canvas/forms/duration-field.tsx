import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { fieldGuideOf, type FieldProps, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { SuggestingInput } from './suggesting-input.js';
import { shownAs } from './text-field.js';
import { durationOf, type Span, spanIn } from './times.js';

const UNITS = [
  { value: 's', label: 'seconds' },
  { value: 'm', label: 'minutes' },
  { value: 'h', label: 'hours' },
  { value: 'd', label: 'days' },
];

/** A number or a placeholder, with its unit always in sight. */
export function DurationField(props: FieldProps): ReactNode {
  const { value, path, label, role } = props;
  const set = useSetter(path);
  const { bare_unit: bareUnit } = fieldGuideOf(props);
  const written = shownAs(value);
  // What is half typed, or not at all, has no unit in the file, and must not lose the chosen one.
  const [entered, setEntered] = useState<Span>({ amount: '', unit: 'd' });
  const span = durationOf(entered, bareUnit) === written ? entered : spanIn(written, bareUnit);

  function enter(typed: Span): void {
    const nothing = role === 'item' ? '' : undefined;
    setEntered(typed);
    set(durationOf(typed, bareUnit) || nothing, true);
  }

  const own = spanIn(span.amount, span.unit);
  return (
    <div className={classes.picked} data-labelled={role === 'item' ? undefined : ''}>
      <SuggestingInput
        field={props}
        text={span.amount}
        onChange={(amount) => enter({ ...span, amount })}
      />
      <NativeSelect
        size="xs"
        aria-label={`Unit of ${label}`}
        data={UNITS}
        value={own.unit}
        onChange={(event) => enter({ amount: own.amount, unit: event.currentTarget.value })}
      />
    </div>
  );
}
