import { Group, NativeSelect, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { withValue } from '../document/json-edit.js';
import { parse } from '../document/json-tree.js';
import { textOf, valueAt } from '../document/json.js';
import { useForm, useMessages, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { TextField, type TextFieldProps } from './text-field.js';
import { cronOf, DAYS_IN_EVERY_MONTH, type Rhythm, rhythmIn, WEEKDAYS } from './times.js';

const RHYTHMS: { value: Rhythm['every']; label: string }[] = [
  { value: 'day', label: 'Every day' },
  { value: 'workday', label: 'Monday to Friday' },
  { value: 'week', label: 'Every week' },
  { value: 'month', label: 'Every month' },
];
const AS_CRON = 'cron';
const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const DAYS = {
  week: WEEKDAYS.map((value, index) => ({ value, label: DAY_NAMES[index] ?? value })),
  month: Array.from({ length: DAYS_IN_EVERY_MONTH }, (_day, index) => String(index + 1)),
};

/** The usual schedules by their days and their time, and any other in cron. */
export function CronField(props: TextFieldProps): ReactNode {
  const { path } = props;
  const { edit } = useForm();
  const set = useSetter(path);
  const messages = useMessages(path);
  const cron = textOf(props.value);
  const rhythm = rhythmIn(cron);
  const isUnusual = cron !== '' && !rhythm;
  const [wantsCron, setWantsCron] = useState(isUnusual);
  const isCron = wantsCron || isUnusual;

  function choose(choice: string): void {
    const every = RHYTHMS.find(({ value }) => value === choice)?.value;
    setWantsCron(choice === AS_CRON);
    if (choice === '') {
      set(undefined);
    } else if (every) {
      const chosen = cronOf({ every, time: rhythm?.time ?? '09:00', day: '' });
      edit((text) => withValue(cron === '' ? withOwnZone(text) : text, path, chosen));
    }
  }

  /** Whoever picks nine o'clock means their own, and a schedule with no zone runs in UTC. */
  function withOwnZone(text: string): string {
    const place = [...path.slice(0, -1), 'timezone'];
    const zone = valueAt(parse(text), place) ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
    return withValue(text, place, zone);
  }

  return (
    <div className={classes.fields}>
      <NativeSelect
        size="xs"
        className={classes.input}
        label="Runs"
        error={isCron ? undefined : messages}
        data={[
          { value: '', label: 'At no set time' },
          ...RHYTHMS,
          { value: AS_CRON, label: 'As a cron line says' },
        ]}
        value={isCron ? AS_CRON : (rhythm?.every ?? '')}
        onChange={(event) => choose(event.currentTarget.value)}
      />
      {isCron && <TextField {...props} />}
      {!isCron && rhythm && (
        <DayAndTime rhythm={rhythm} onChange={(changed) => set(cronOf(changed), true)} />
      )}
    </div>
  );
}

interface DayAndTimeProps {
  rhythm: Rhythm;
  onChange: (rhythm: Rhythm) => void;
}

function DayAndTime({ rhythm, onChange }: DayAndTimeProps): ReactNode {
  // A browser gives no time while a part of it is being retyped.
  const [isUnfinished, setUnfinished] = useState(false);
  return (
    <Group grow gap="xs">
      {(rhythm.every === 'week' || rhythm.every === 'month') && (
        <NativeSelect
          size="xs"
          className={classes.input}
          label="On day"
          data={DAYS[rhythm.every]}
          value={rhythm.day}
          onChange={(event) => onChange({ ...rhythm, day: event.currentTarget.value })}
        />
      )}
      <TextInput
        size="xs"
        className={classes.input}
        type="time"
        label="At"
        value={isUnfinished ? '' : rhythm.time}
        onChange={({ currentTarget: { value: time } }) => {
          setUnfinished(time === '');
          if (time !== '') {
            onChange({ ...rhythm, time });
          }
        }}
        onBlur={() => setUnfinished(false)}
      />
    </Group>
  );
}
