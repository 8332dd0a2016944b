import { durationMs, durationSchema } from './duration.js';

test.each([
  ['90s', 90_000],
  ['30m', 1_800_000],
  ['72h', 259_200_000],
  ['7d', 604_800_000],
  [' 1.5 h ', 5_400_000],
  ['3 days', 259_200_000],
  ['1 hour', 3_600_000],
  [48, 172_800_000],
  ['48', 172_800_000],
  [0.001, 3600],
])('%j is %d ms', (duration, expected) => {
  expect(durationMs(duration)).toBe(expected);
});

test.each([0, -1, NaN, '0s', '-2h', '', 'h', '1w', '1 month', '1h30m', '1,5h', '3651d'])(
  '%j is no duration',
  (duration) => {
    expect(durationMs(duration)).toBeUndefined();
    expect(durationSchema.safeParse(duration).success).toBe(false);
  },
);
