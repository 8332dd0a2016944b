import type { ToolSource } from '#bundles/bundle';
import { asText, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { hasMarkup, Renderer } from '#machine/templates/renderer';
import { wholeText } from '#machine/templates/whole-text';
import { LastingFault } from '#platform/errors';
import type { DataStore } from '../store/data-store.js';

type Config = Extract<ToolSource, { type: 'data_store' }>['config'];

const MAX_RECORDS = 10_000;
const MAX_PAGES = 10;

/**
 * One record by its key, or a list by a prefix. With a `single_key_template`, only an argument that
 * ends in a separator is a prefix: a record that is missing must not be stood in for by "A-10".
 */
export async function readStored(
  store: DataStore,
  config: Config,
  args: JsonObject,
  allowsPrefix: boolean,
): Promise<Json> {
  const { key_prefix: prefix = '', single_key_template: template } = config;
  const [first] = Object.values(args).map(asText);
  if (first === undefined) {
    return listValues(store, prefix);
  }
  if (template === undefined) {
    return listValues(store, storeKey(config, first));
  }
  const key = hasMarkup(template)
    ? wholeText(template, new Renderer({ value: first, ...args }))
    : template + first;
  if (key === undefined) {
    throw new LastingFault(`an argument is missing for the key "${template}"`);
  }
  if (allowsPrefix && /[:/]$/.test(first)) {
    return listValues(store, key);
  }
  const { value = null, existed } = await store.apply({ operation: 'get', key });
  // Whoever has listed the records asks for one by its `_key`, which has the prefix already.
  const mayBeWholeKey =
    allowsPrefix && prefix !== '' && key === prefix + first && first.startsWith(prefix);
  return !existed && mayBeWholeKey
    ? ((await store.apply({ operation: 'get', key: first })).value ?? null)
    : value;
}

/** A tool reaches only the keys under its prefix, which a key may leave out. */
export function storeKey({ key_prefix: prefix = '' }: Config, key: string): string {
  return key.startsWith(prefix) ? key : prefix + key;
}

/** All of them or an error, since a sum over a part would be wrong. */
async function listValues(store: DataStore, prefix: string): Promise<Json[]> {
  const values: Json[] = [];
  let after: string | undefined;
  for (let pages = 0; pages < MAX_PAGES && values.length < MAX_RECORDS; pages += 1) {
    const { items, next_cursor: next } = await store.list(
      prefix,
      after,
      MAX_RECORDS - values.length,
    );
    values.push(
      ...items.map(({ key, value }) => ({
        ...(isJsonObject(value) ? value : { value }),
        _key: key,
      })),
    );
    if (next === null) {
      return values;
    }
    after = next;
  }
  throw new LastingFault(`too many keys start with "${prefix}": the limit is 10,000, or 50 MB`);
}
