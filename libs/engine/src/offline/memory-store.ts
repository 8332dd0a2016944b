import { requireFitKey, requireFitValue, type StoreRequest } from '#data-tools/store/operations';
import { asText, describeValue, type Json, type JsonObject } from '#machine/json';
import { typedNumber } from '#machine/numbers';
import { LastingFault } from '#platform/errors';

interface Entry {
  value: Json;
  expiresAt?: number;
}

/** Answers as the data store does, by a simulated clock and without its limits in all. */
export class MemoryStore {
  private readonly entries: Map<string, Entry>;

  constructor(values: JsonObject = {}) {
    this.entries = new Map(Object.entries(values).map(([key, value]) => [key, { value }]));
  }

  apply({ operation, key, value, ttlMs, after = '' }: StoreRequest, now: number): JsonObject {
    if (operation !== 'list') {
      requireFitKey(key);
    }
    const before = this.find(key, now);
    const existed = before !== undefined;
    const expiresAt = ttlMs === undefined ? undefined : now + ttlMs;
    switch (operation) {
      case 'list':
        return this.list(key, after, now);
      case 'get':
        return { value: before?.value ?? null, existed };
      case 'delete':
        this.entries.delete(key);
        return { value: before?.value ?? null, existed };
      case 'set':
        requireFitValue(key, value ?? null);
        this.entries.set(key, { value: value ?? null, expiresAt });
        return { value: value ?? null, existed };
      case 'increment': {
        const total = sum(key, before ? before.value : 0, value);
        this.entries.set(key, { value: total, expiresAt: before?.expiresAt ?? expiresAt });
        return { value: total, existed };
      }
    }
  }

  private find(key: string, now: number): Entry | undefined {
    const entry = this.entries.get(key);
    return (entry?.expiresAt ?? Infinity) > now ? entry : undefined;
  }

  private list(prefix: string, after: string, now: number): JsonObject {
    const items = [...this.entries]
      .filter(([key]) => key.startsWith(prefix) && key > after && this.find(key, now))
      .sort(([first], [second]) => (first < second ? -1 : 1))
      .map(([key, { value, expiresAt }]) => ({
        key,
        value,
        expires_at: expiresAt === undefined ? null : new Date(expiresAt).toISOString(),
      }));
    return { value: items.map(({ key }) => key), existed: items.length > 0, items, next: null };
  }
}

function sum(key: string, stored: Json, step: Json = 1): number {
  const numberOf = (value: Json): number => {
    const number = typeof value === 'number' ? value : typedNumber(asText(value));
    if (number === undefined) {
      throw new LastingFault(
        `"${key}" cannot be incremented: ${describeValue(value)} is no number`,
      );
    }
    return number;
  };
  const total = numberOf(stored) + numberOf(step);
  // The real store adds in decimal, where 0.1 and 0.2 make 0.3.
  return Number.isInteger(total) ? total : Number(total.toPrecision(15));
}
