import { z } from 'zod';

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION = /^(\d+(?:\.\d+)?) ?([smhd]|(?:second|minute|hour|day)s?)?$/;
const LONGEST_MS = 3650 * 86_400_000;

export const DURATION_HINT =
  'expected a number of hours or a duration such as "90s", "30m", "72h" or "7d", above zero and at most 3650d';

/** Milliseconds, or `undefined` for what is no duration. A bare number is hours. */
export function durationMs(duration: string | number): number | undefined {
  const [, amount, unit] = DURATION.exec(String(duration).trim()) ?? [];
  const count = typeof duration === 'number' ? duration : Number(amount);
  const milliseconds = Math.round(count * (UNIT_MS[unit?.charAt(0) ?? 'h'] ?? NaN));
  return milliseconds > 0 && milliseconds <= LONGEST_MS ? milliseconds : undefined;
}

export const durationSchema = z
  .union([z.number(), z.string()], DURATION_HINT)
  .refine((duration) => durationMs(duration) !== undefined, DURATION_HINT);
