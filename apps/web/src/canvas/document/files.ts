import { parse } from './json-tree.js';
import { objectOf, own, textOf } from './json.js';

/** A draft's texts by their paths. */
export type Files = Record<string, string>;

/** Null removes a file. */
export type Changes = Record<string, string | null>;

export function changesBetween(before: Files, after: Files): Changes {
  const paths = Object.keys({ ...before, ...after });
  const changed = paths.filter((path) => own(before, path) !== own(after, path));
  return Object.fromEntries(changed.map((path) => [path, own(after, path) ?? null]));
}

export function withChanges(files: Files, changes: Changes): Files {
  const all = Object.entries({ ...files, ...changes });
  return Object.fromEntries(all.filter((entry): entry is [string, string] => entry[1] !== null));
}

export function isSame(one: Files, other: Files): boolean {
  return Object.keys(changesBetween(one, other)).length === 0;
}

/** In lower case, and empty for a file at the top. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.indexOf('/'))).toLowerCase();
}

export function jsonFilesIn(files: Files, folder: string): string[] {
  const isJsonIn = (path: string): boolean =>
    folderOf(path) === folder && /^[^/]+\/[^/]+\.json$/i.test(path);
  return Object.keys(files).filter(isJsonIn).sort();
}

export function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).replace(/\.\w+$/, '');
}

export function slugFrom(name: string, separator = '-'): string {
  const words =
    name
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join(separator).slice(0, 60);
}

export function titleOf(files: Files, path: string): string {
  return textOf(objectOf(parse(files[path])).name) || baseNameOf(path);
}
