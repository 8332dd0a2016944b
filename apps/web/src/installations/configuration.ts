import { useState } from 'react';
import type { Schemas } from '../api/client.js';
import type { Contents } from '../plugins/contents.js';
import { splitAtCommas } from '../ui/fields.js';

type Installation = Schemas['Installation'];
type Setting = Schemas['Setting'];

/** A setting, a secret or a role's addresses, as one field of the form. */
export interface Entry extends Omit<Setting, 'type'> {
  type: Setting['type'] | 'addresses';
  /** As the API names it in an error, such as `settings.limit`. */
  path: string;
  /** What holds now. For a secret, only whether there is one. */
  current: string;
}

/** By path, what the admin has touched. Null removes a secret. */
type Edits = Partial<Record<string, string | null>>;

interface Change {
  settings: Record<string, unknown>;
  secrets: Record<string, string | null>;
  role_addresses: Record<string, string[] | null>;
}

export interface Configuration {
  entries: Entry[];
  paths: string[];
  edits: Edits;
  /** Only what was touched, so that other settings go on following the bundle's defaults. */
  change: Change;
  edit: (path: string, value: string | null) => void;
  reset: () => void;
}

export function useConfiguration(
  contents: Contents,
  installation?: Installation,
  isAsked: (entry: Entry) => boolean = () => true,
  firstEdits: Edits = {},
): Configuration {
  const [edits, setEdits] = useState(firstEdits);
  const entries = entriesOf(contents, installation).filter(isAsked);
  return {
    entries,
    paths: entries.map(({ path }) => path),
    edits,
    change: changeOf(entries, edits),
    edit: (path, value) => setEdits((before) => ({ ...before, [path]: value })),
    reset: () => setEdits({}),
  };
}

/** What another installation has set. Its secrets are never shown, and so cannot be copied. */
export function copiedFrom(installation: Installation, contents: Contents): Edits {
  const set = entriesOf(contents, installation).filter(
    ({ type, current, default: usual = '' }) => type !== 'secret' && current !== String(usual),
  );
  return Object.fromEntries(set.map(({ path, current }) => [path, current]));
}

export function entriesOf(contents: Contents, installation?: Installation): Entry[] {
  const secrets = contents.other_secrets.map((key): Setting => ({
    key,
    label: `Secret “${key}”`,
    type: 'secret',
    required: false,
  }));
  const settings = [...contents.settings_schema, ...secrets]
    .filter(({ type }) => type !== 'file')
    .map((setting) => settingEntry(setting, installation));
  const defaults = new Map(Object.entries(contents.role_addresses));
  const given = new Map(Object.entries(installation?.role_addresses ?? {}));
  const roles = [...new Set([...defaults.keys(), ...given.keys()])].map((key): Entry => ({
    key,
    path: `role_addresses.${key}`,
    type: 'addresses',
    label: `Addresses of the role “${key}”`,
    description: 'With commas between them.',
    placeholder: defaults.get(key)?.join(', ') || 'Those who hold the role',
    required: false,
    current: given.get(key)?.join(', ') ?? '',
  }));
  return [...settings, ...roles];
}

function settingEntry(setting: Setting, installation?: Installation): Entry {
  const { key } = setting;
  if (setting.type === 'secret') {
    const current = installation?.secret_names.includes(key) ? 'set' : '';
    return { ...setting, path: `secrets.${key}`, current };
  }
  const value = installation?.settings[key] ?? setting.default ?? '';
  const current = typeof value === 'string' ? value : JSON.stringify(value);
  const description =
    installation || (setting.default ?? '') === ''
      ? undefined
      : 'Left as it is, it follows the default of each later revision.';
  return { ...setting, path: `settings.${key}`, current, description };
}

function changeOf(entries: Entry[], edits: Edits): Change {
  const change: Change = { settings: {}, secrets: {}, role_addresses: {} };
  for (const { key, path, type } of entries) {
    const text = edits[path];
    // An empty secret field keeps the secret, since a stored one is never shown.
    if (text === undefined || (type === 'secret' && text === '')) {
      continue;
    }
    if (type === 'secret') {
      change.secrets[key] = text;
    } else if (type === 'addresses') {
      change.role_addresses[key] = text?.trim() ? splitAtCommas(text) : null;
    } else {
      // Even a number goes as it was typed, since the server refuses one that reads two ways.
      change.settings[key] = text;
    }
  }
  return change;
}
