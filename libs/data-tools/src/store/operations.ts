import { durationMs } from '#machine/duration';
import { isNestedTooDeep, type Json } from '#machine/json';
import { LastingFault } from '#platform/errors';

export const STORE_OPERATIONS = ['get', 'set', 'delete', 'list', 'increment'] as const;

const MAX_VALUE_BYTES = 64 * 1024;
const MAX_KEY_LENGTH = 500;

export const TTL_HINT = 'expected a number of seconds or a duration such as "30m" or "7d"';

export interface StoreRequest {
  operation: (typeof STORE_OPERATIONS)[number];
  /** For `list`, a prefix. */
  key: string;
  value?: Json;
  ttlMs?: number;
  /** For `list`: the last key of the page before. */
  after?: string;
}

/** A bare number is seconds, as in other key-value stores. */
export function ttlMs(ttl: string | number): number | undefined {
  return durationMs(/^[\d.]+$/.test(String(ttl).trim()) ? `${String(ttl).trim()}s` : ttl);
}

export function requireFitKey(key: string): void {
  if (key === '' || key.length > MAX_KEY_LENGTH) {
    throw new LastingFault(`a key has 1 to ${MAX_KEY_LENGTH} characters`);
  }
}

export function requireFitValue(key: string, value: Json): void {
  if (isNestedTooDeep(value) || Buffer.byteLength(JSON.stringify(value)) > MAX_VALUE_BYTES) {
    throw new LastingFault(`the value of "${key}" is over the limit of 64 KB and 100 levels`);
  }
}
