/** A duration as it is picked. Bundles write it as `48h`, or as a bare number. */
export interface Span {
  amount: string;
  unit: string;
}

/** The schedules that need no knowledge of cron. */
export interface Rhythm {
  every: 'day' | 'workday' | 'week' | 'month';
  /** As `09:00`. */
  time: string;
  /** Of the week, as in `WEEKDAYS`, or of the month. */
  day: string;
}

export const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
/** Cron skips a month that lacks the day. */
export const DAYS_IN_EVERY_MONTH = 28;

/** The amount may be a placeholder, or half of one. */
export function spanIn(duration: string, bareUnit = 'h'): Span {
  const unit = /(?<=[\d}]) ?(?:[smhd]|(?:second|minute|hour|day)s?)$/.exec(duration);
  return { amount: duration.slice(0, unit?.index), unit: unit?.[0].trim().charAt(0) ?? bareUnit };
}

export function durationOf({ amount, unit }: Span, bareUnit = 'h'): string {
  const hasOwnUnit = spanIn(amount).amount !== amount;
  // A setting may hold "48h", to which no second unit can be added.
  const staysBare = unit === bareUnit && amount.endsWith('}');
  return hasOwnUnit || staysBare || !/[\d}]$/.test(amount) ? amount : amount + unit;
}

export function rhythmIn(cron: string): Rhythm | undefined {
  const [, minute = '', hour = '', day, weekday = ''] =
    /^([0-5]?\d) ([01]?\d|2[0-3]) (\*|[1-9]\d?) \* (\S+)$/.exec(cron.toUpperCase()) ?? [];
  const time = `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}`;
  if (day === undefined) {
    return undefined;
  }
  if (day !== '*') {
    const isMonthly = weekday === '*' && Number(day) <= DAYS_IN_EVERY_MONTH;
    return isMonthly ? { every: 'month', time, day } : undefined;
  }
  if (['*', 'MON-FRI', '1-5'].includes(weekday)) {
    return { every: weekday === '*' ? 'day' : 'workday', time, day: '' };
  }
  const name = /^[0-7]$/.test(weekday) ? WEEKDAYS[Number(weekday) % 7] : weekday;
  return name && WEEKDAYS.includes(name) ? { every: 'week', time, day: name } : undefined;
}

export function cronOf({ every, time, day }: Rhythm): string {
  const [hour, minute] = time.split(':').map(Number);
  const days = {
    day: '* * *',
    workday: '* * MON-FRI',
    week: `* * ${day || 'MON'}`,
    month: `${day || '1'} * *`,
  };
  return `${minute} ${hour} ${days[every]}`;
}
