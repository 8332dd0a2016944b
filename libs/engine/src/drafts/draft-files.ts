import { type BundleFiles, digestOf } from '#bundles/files';
import { decodeText } from '#bundles/files/text';
import { withPlainSpaces } from '#bundles/json/syntax';
import { MAX_JSON_FILE_BYTES, MB } from '#bundles/limits';
import { invalid } from '#platform/errors';
import type { Texts } from '../checks/load.js';
import type { Changes } from './views.js';

export const TEXT_FILE = /\.(?:json|md)$/i;

export function isTextFile(path: string): boolean {
  return TEXT_FILE.test(path);
}

/** As the loader reads them. A file keeps its own bytes until it is changed. */
export function editableTexts(files: BundleFiles): Texts {
  const texts = [...files].filter(([path]) => isTextFile(path));
  return Object.fromEntries(texts.map(([path, content]) => [path, textOf(path, content)]));
}

/** For checks, to which the other files matter only in that they are there, or differ. */
export function checkedTexts(files: BundleFiles): Texts {
  const others = [...files].filter(([path]) => !isTextFile(path));
  const digests = others.map((file): [string, string] => [file[0], digestOf(new Map([file]))]);
  return { ...Object.fromEntries(digests), ...editableTexts(files) };
}

function textOf(path: string, content: Buffer): string {
  const text = decodeText(content);
  return /\.json$/i.test(path) ? withPlainSpaces(text) : text;
}

/** The files with the changes made. One whose text is the same stays the very same buffer. */
export function withChanges(files: BundleFiles, changes: Changes): BundleFiles {
  const changed = new Map(files);
  for (const [path, text] of Object.entries(changes)) {
    const before = files.get(path);
    if (text === null) {
      changed.delete(path);
    } else if (!before || textOf(path, before) !== text) {
      changed.set(path, contentOf(path, text));
    }
  }
  return changed;
}

function contentOf(path: string, text: string): Buffer {
  const content = Buffer.from(text);
  if (!isTextFile(path)) {
    throw invalid([{ path: `files.${path}`, message: 'only .json and .md files can be written' }]);
  }
  if (content.length > MAX_JSON_FILE_BYTES) {
    const message = `a file is at most ${MAX_JSON_FILE_BYTES / MB} MB`;
    throw invalid([{ path: `files.${path}`, message }]);
  }
  return content;
}

export function blankFiles(name: string, slug: string): Changes {
  const automation = {
    name,
    slug,
    trigger_type: 'manual',
    workflow_definition: { states: [], transitions: [] },
  };
  return {
    'plugin.json': fileText({ name, slug, version: '0.1.0' }),
    [`automations/${slug}.json`]: fileText(automation),
  };
}

export function fileText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
