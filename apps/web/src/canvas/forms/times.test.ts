import { CronExpressionParser } from 'cron-parser';
import fc from 'fast-check';
import { cronOf, durationOf, rhythmIn, spanIn } from './times.js';

test('a duration is shown in the unit that the engine reads it in', () => {
  expect(
    ['90s', '1.5 d', '48', '{{settings.wait}}', '3 days', ''].map((one) => spanIn(one)),
  ).toEqual([
    { amount: '90', unit: 's' },
    { amount: '1.5', unit: 'd' },
    { amount: '48', unit: 'h' },
    { amount: '{{settings.wait}}', unit: 'h' },
    { amount: '3', unit: 'd' },
    { amount: '', unit: 'h' },
  ]);
  expect(spanIn('3600', 's')).toEqual({ amount: '3600', unit: 's' });
});

test('an amount is written with its unit, unless it has one or may have one', () => {
  const written = [
    ['3', 'd'],
    ['{{a}}', 'd'],
    ['{{a}}', 'h'],
    ['2 days', 'h'],
    ['{{se', 'd'],
    ['', 'd'],
  ];
  expect(written.map(([amount, unit]) => durationOf({ amount, unit }))).toEqual([
    '3d',
    '{{a}}d',
    '{{a}}',
    '2 days',
    '{{se',
    '',
  ]);
});

test('the usual schedules are recognised, and no other', () => {
  expect(['0 9 * * 1-5', '30 7 * * 7', '05 18 28 * *', '0 0 * * *'].map(rhythmIn)).toEqual([
    { every: 'workday', time: '09:00', day: '' },
    { every: 'week', time: '07:30', day: 'SUN' },
    { every: 'month', time: '18:05', day: '28' },
    { every: 'day', time: '00:00', day: '' },
  ]);
  const others = [
    '0 9 1 * 1',
    '0 9 31 * *',
    '*/15 * * * *',
    '0 9 * 1 *',
    '0 24 * * *',
    '0 9 * * 1,3',
  ];
  expect(others.filter(rhythmIn)).toEqual([]);
});

test('a cron line that is shown as a rhythm fires as that rhythm does', () => {
  const firings = (cron) =>
    CronExpressionParser.parse(cron, { currentDate: '2027-01-01T00:00:00Z', tz: 'UTC' })
      .take(8)
      .map((time) => time.toISOString());
  const line = fc
    .tuple(
      fc.constantFrom('0', '05', '59', '*/5'),
      fc.constantFrom('0', '09', '23', '9-17'),
      fc.constantFrom('*', '*', '1', '28', '29'),
      fc.constant('*'),
      fc.constantFrom('*', '*', '0', '3', '7', 'mon', 'SAT', '1-5', 'Mon-Fri', '1-6'),
    )
    .map((fields) => fields.join(' '));
  fc.assert(
    fc.property(line.filter(rhythmIn), (cron) => {
      expect(firings(cronOf(rhythmIn(cron)))).toEqual(firings(cron));
    }),
    { seed: 2027, numRuns: 60 },
  );
});
