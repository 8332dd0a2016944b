import { closest } from 'fastest-levenshtein';
import type { Manifest, Setting } from '#bundles/bundle';
import { bareAddress } from '#companies/addresses';
import { isBlank, type Json, type JsonObject } from '#machine/json';
import { NUMBER_HINT, typedNumber } from '#machine/numbers';
import { type FieldError, invalid } from '#platform/errors';
import type { Secrets } from './secrets.js';

/** What an admin has set on an installation. */
export interface Configuration {
  settings: JsonObject;
  secrets: Secrets;
  roleAddresses: Record<string, string[]>;
}

/** A key that is given replaces the stored one, and `null` removes it. */
export interface ConfigurationChange {
  settings?: JsonObject;
  secrets?: Record<string, string | null>;
  role_addresses?: Record<string, string | string[] | null>;
}

const EXPECTED = {
  string: 'text',
  email: 'an email address',
  number: NUMBER_HINT,
  boolean: 'true or false',
  url: 'a URL that starts with http:// or https://',
  secret: 'text',
  file: 'no value: upload the file to /installations/:id/files/:setting_key',
};

/** The settings as templates see them: the admin's, over the bundle's defaults. */
export function effectiveSettings(manifest: Manifest, stored: JsonObject): JsonObject {
  const defaults = manifest.settings_schema.flatMap((setting): [string, Json][] =>
    setting.default === undefined || setting.type === 'secret'
      ? []
      : [[setting.key, setting.default]],
  );
  return { ...Object.fromEntries(defaults), ...stored };
}

/**
 * Applies a change and checks the whole against the revision. A stored setting that the revision
 * no longer declares is kept: runs that started on an earlier one may still read it.
 */
export function configure(
  manifest: Manifest,
  current: Configuration,
  change: ConfigurationChange,
): Configuration {
  const settings = merge(current.settings, change.settings);
  const secrets = merge(current.secrets, change.secrets);
  const errors = unknownSettings(manifest, change.settings ?? {});

  for (const setting of manifest.settings_schema) {
    const { key, type } = setting;
    const given = settings.get(key);
    const value = isBlank(given) ? undefined : readValue(setting, given);
    settings.delete(key);
    if (value === undefined && !isBlank(given)) {
      errors.push({ path: `settings.${key}`, message: `expected ${EXPECTED[type]}` });
    } else if (type === 'secret' && typeof value === 'string') {
      secrets.set(key, value);
    } else if (value !== undefined) {
      settings.set(key, value);
    } else if (isNeeded(setting) && !(type === 'secret' && secrets.has(key))) {
      const path = `${type === 'secret' ? 'secrets' : 'settings'}.${key}`;
      errors.push({ path, message: `"${setting.label}" is required` });
    }
  }

  const roleAddresses = [...merge<string | string[]>(current.roleAddresses, change.role_addresses)];
  if (errors.length > 0) {
    throw invalid(errors);
  }
  return {
    settings: Object.fromEntries(settings),
    secrets: Object.fromEntries(secrets),
    roleAddresses: Object.fromEntries(roleAddresses.map(([role, to]) => [role, [to].flat()])),
  };
}

function isNeeded({ required, type, default: fallback }: Setting): boolean {
  return required && type !== 'file' && (type === 'secret' || fallback === undefined);
}

function merge<Value>(
  current: Record<string, Value>,
  change: Record<string, Value | null> = {},
): Map<string, Value> {
  const merged = new Map(Object.entries(current));
  for (const [key, value] of Object.entries(change)) {
    if (value === null || value === '') {
      merged.delete(key);
    } else {
      merged.set(key, value);
    }
  }
  return merged;
}

/** A misspelt limit must not quietly leave the default in force. */
function unknownSettings(manifest: Manifest, given: JsonObject): FieldError[] {
  const known = manifest.settings_schema.map(({ key }) => key);
  if (known.length === 0) {
    return [];
  }
  return Object.keys(given)
    .filter((key) => given[key] !== null && !known.includes(key))
    .map((key) => ({
      path: `settings.${key}`,
      message: `the plugin has no such setting. Did you mean "${closest(key, known)}"?`,
    }));
}

function readValue({ type }: Setting, value: Json | undefined): Json | undefined {
  const text = typeof value === 'string' ? value.trim() : '';
  switch (type) {
    case 'string':
    case 'secret':
      return typeof value === 'string' ? value : undefined;
    case 'email':
      return bareAddress(text);
    case 'url':
      return /^https?:\/\//i.test(text) && URL.canParse(text) ? text : undefined;
    case 'number':
      return typeof value === 'number' ? value : typedNumber(text);
    case 'boolean':
      if (typeof value === 'boolean') {
        return value;
      }
      return text === 'true' || text === 'false' ? text === 'true' : undefined;
    case 'file':
      return undefined;
  }
}
