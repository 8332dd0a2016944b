import { folderOf } from '../document/files.js';
import type { JsonObject } from '../document/json.js';

export interface FileKind {
  folder: string;
  /** The name of its schema and its guide. */
  kind: string;
  one: string;
  many: string;
  /** What a new one holds. Without it, one cannot be added by itself. */
  blank?: (name: string) => JsonObject | string;
}

export const FILE_KINDS: FileKind[] = [
  { folder: '', kind: 'plugin', one: 'plugin', many: 'Plugin' },
  {
    folder: 'automations',
    kind: 'automation',
    one: 'automation',
    many: 'Automations',
    blank: (name) => ({
      name,
      trigger_type: 'manual',
      workflow_definition: { states: [], transitions: [] },
    }),
  },
  {
    folder: 'templates',
    kind: 'template',
    one: 'email template',
    many: 'Email templates',
    blank: (name) => ({ subject: name, body: '' }),
  },
  {
    folder: 'tools',
    kind: 'tool',
    one: 'data tool',
    many: 'Data tools',
    blank: (name) => ({
      name,
      description: name,
      source: { type: 'static', config: { data: [] } },
    }),
  },
  {
    folder: 'blueprints',
    kind: 'blueprint',
    one: 'blueprint',
    many: 'Artifact blueprints',
    blank: (name) => ({ name, artifact_type: 'document' }),
  },
  {
    folder: 'skills',
    kind: 'skill',
    one: 'skill',
    many: 'Chat skills',
    blank: (name) => ({ name }),
  },
  { folder: 'docs', kind: 'doc', one: 'doc', many: 'Docs', blank: (name) => `# ${name}\n` },
  { folder: 'tests', kind: 'test', one: 'test', many: 'Tests' },
];

export function kindOfFile(path: string): FileKind | undefined {
  const folder = folderOf(path);
  const isStray = folder === '' && path.toLowerCase() !== 'plugin.json';
  return isStray ? undefined : FILE_KINDS.find((one) => one.folder === folder);
}
