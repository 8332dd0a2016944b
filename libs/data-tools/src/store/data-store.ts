import { z } from 'zod';
import { asText, describeValue, type Json, type JsonObject, jsonSchema } from '#machine/json';
import { typedNumber } from '#machine/numbers';
import { json, type Sql, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { LastingFault } from '#platform/errors';
import { instantSchema, type Page } from '#platform/paging';
import { requireFitKey, requireFitValue, type StoreRequest } from './operations.js';

const MAX_KEYS = 1_000_000;
const MAX_BYTES = 1024 ** 3;
const PAGE_KEYS = 1000;
const PAGE_BYTES = 5_000_000;

const IS_LIVE = sql`(expires_at IS NULL OR expires_at > now())`;

export const entrySchema = z
  .object({ key: z.string(), value: jsonSchema, expires_at: instantSchema.nullable() })
  .meta({ id: 'StoreEntry' });

export type Entry = z.infer<typeof entrySchema>;

interface Usage {
  keys: number;
  bytes: number;
}

interface StoredEntry extends Entry {
  bytes: number;
  is_live: boolean;
}

/** One installation's keys and values, within one transaction. What it refuses is a `LastingFault`. */
export class DataStore {
  constructor(
    private readonly tx: Tx,
    private readonly installationId: string,
  ) {}

  /** Gives `{value, existed}`. The value is the new one after a write, and the old after a delete. */
  async apply({ operation, key, value, ttlMs, after }: StoreRequest): Promise<JsonObject> {
    if (operation === 'list') {
      const { items, next_cursor: next } = await this.list(key, after, PAGE_KEYS);
      return { value: items.map((item) => item.key), existed: items.length > 0, items, next };
    }
    requireFitKey(key);
    if (operation === 'get') {
      return outcomeOf(await this.find(key));
    }
    const usage = await this.lock();
    const before = await this.find(key);
    if (operation === 'delete') {
      this.delete(before);
      return outcomeOf(before);
    }
    const existed = before?.is_live === true;
    const next =
      operation === 'set'
        ? (value ?? null)
        : await this.sum(key, existed ? before.value : 0, value);
    // A counter keeps its expiry, so that it can count within a window.
    const expiry =
      operation === 'increment' && existed && before.expires_at
        ? sql`${before.expires_at}`
        : sql`now() + ${ttlMs} * interval '1 millisecond'`;
    this.write({ key, value: next, expiry }, before, usage);
    return { value: next, existed };
  }

  /** In the order of the keys. A page ends early rather than grow beyond a few megabytes. */
  async list(prefix: string, after: string | undefined, limit: number): Promise<Page<Entry>> {
    const rows = await this.tx.rows<Entry & { fits: boolean }>(sql`
      SELECT key, expires_at, fits, CASE WHEN fits THEN value END AS value FROM (
        SELECT *, sum(bytes) OVER (ORDER BY key) <= ${PAGE_BYTES} AS fits FROM store_entries
        WHERE installation_id = ${this.installationId} AND key > ${after ?? ''} AND ${IS_LIVE}
          AND key BETWEEN ${prefix} AND ${`${prefix}\u{10FFFF}`}
        ORDER BY key LIMIT ${limit + 1}
      ) AS page ORDER BY key`);
    const items = rows
      .filter(({ fits }) => fits)
      .slice(0, limit)
      .map(({ key, value, expires_at }) => ({ key, value, expires_at }));
    return { items, next_cursor: rows.length > items.length ? (items.at(-1)?.key ?? null) : null };
  }

  async forgetExpired(): Promise<void> {
    await this.deleteWhere(sql`expires_at <= now()`);
  }

  /** Deletes a batch of the entries, and tells whether any are left. */
  async eraseSome(): Promise<boolean> {
    return (await this.deleteWhere(sql`true`)) > 0;
  }

  private async lock(): Promise<Usage> {
    return this.tx.one<Usage>(sql`
      INSERT INTO store_usage (installation_id, company_id)
      VALUES (${this.installationId}, ${this.tx.companyId})
      ON CONFLICT (installation_id) DO UPDATE SET keys = store_usage.keys RETURNING keys, bytes`);
  }

  private async find(key: string): Promise<StoredEntry | undefined> {
    return this.tx.first<StoredEntry>(sql`
      SELECT key, value, expires_at, bytes, ${IS_LIVE} AS is_live FROM store_entries
      WHERE installation_id = ${this.installationId} AND key = ${key}`);
  }

  /** In decimal, so that a sum of amounts of money does not drift. */
  private async sum(key: string, stored: Json, step: Json = 1): Promise<number> {
    const [from, by] = [stored, step].map((one) =>
      typeof one === 'number' ? one : typedNumber(asText(one)),
    );
    if (from === undefined || by === undefined) {
      const cause =
        from === undefined
          ? `it holds ${describeValue(stored)}`
          : `the step is ${describeValue(step)}`;
      throw new LastingFault(`"${key}" cannot be incremented: ${cause}, which is no number`);
    }
    const { total } = await this.tx.one<{ total: string }>(
      sql`SELECT ${from}::numeric + ${by}::numeric AS total`,
    );
    if (Math.abs(Number(total)) > Number.MAX_SAFE_INTEGER) {
      throw new LastingFault(`"${key}" cannot be incremented beyond 2^53`);
    }
    return Number(total);
  }

  private write(
    { key, value, expiry }: { key: string; value: Json; expiry: Sql },
    before: StoredEntry | undefined,
    usage: Usage,
  ): void {
    requireFitValue(key, value);
    const text = json(value) ?? 'null';
    const bytes = Buffer.byteLength(key + text);
    const growth = { keys: before ? 0 : 1, bytes: bytes - (before?.bytes ?? 0) };
    if (usage.keys + growth.keys > MAX_KEYS || usage.bytes + growth.bytes > MAX_BYTES) {
      throw new LastingFault('the data store is full: the limit is 1,000,000 keys and 1 GB');
    }
    this.tx.write(sql`
      INSERT INTO store_entries (installation_id, key, company_id, value, bytes, expires_at)
      VALUES (${this.installationId}, ${key}, ${this.tx.companyId}, ${text}, ${bytes}, ${expiry})
      ON CONFLICT (installation_id, key) DO UPDATE
        SET value = excluded.value, bytes = excluded.bytes, expires_at = excluded.expires_at`);
    this.account(growth);
  }

  private delete(entry: StoredEntry | undefined): void {
    if (entry) {
      this.tx.write(sql`
        DELETE FROM store_entries WHERE installation_id = ${this.installationId} AND key = ${entry.key}`);
      this.account({ keys: -1, bytes: -entry.bytes });
    }
  }

  /** Gives the number of keys that are left. */
  private async deleteWhere(condition: Sql): Promise<number> {
    const usage = await this.lock();
    const freed = await this.tx.one<Usage>(sql`
      WITH deleted AS (
        DELETE FROM store_entries WHERE installation_id = ${this.installationId} AND key IN (
          SELECT key FROM store_entries WHERE installation_id = ${this.installationId} AND ${condition}
          LIMIT 20000)
        RETURNING bytes
      )
      SELECT count(*) AS keys, coalesce(sum(bytes), 0) AS bytes FROM deleted`);
    this.account({ keys: -freed.keys, bytes: -freed.bytes });
    return usage.keys - freed.keys;
  }

  private account({ keys, bytes }: Usage): void {
    this.tx.write(sql`
      UPDATE store_usage SET keys = keys + ${keys}, bytes = bytes + ${bytes}
      WHERE installation_id = ${this.installationId}`);
  }
}

function outcomeOf(entry: StoredEntry | undefined): JsonObject {
  return entry?.is_live ? { value: entry.value, existed: true } : { value: null, existed: false };
}
