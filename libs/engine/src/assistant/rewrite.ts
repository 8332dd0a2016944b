import { type Node, parseTree } from 'jsonc-parser';
import { valueIn } from '#bundles/json/value';
import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { isWrittenAlike } from '../checks/written.js';
import { fileText } from '../drafts/draft-files.js';
import { type Entry, layoutOf } from './source-layout.js';

interface Pair {
  key: string | number;
  value: Json;
  /** What it takes the place of. */
  old?: { entry: Entry; value: Json };
}

/**
 * The file `text`, changed to hold `value`. What stays keeps its comments and its layout, so the
 * difference that a person reads is only the change.
 */
export function rewritten(text: string | undefined, value: Json): string {
  const old = valueIn(text);
  const root = text !== undefined && old !== undefined ? parseTree(text) : undefined;
  if (text === undefined || old === undefined || !root) {
    return fileText(value);
  }
  const source = sourceFor(text, root, old, value, '');
  const result = text.slice(0, root.offset) + source + text.slice(root.offset + root.length);
  // In an odd layout, a comment can come to stand before a value on its line.
  return isWrittenAlike(valueIn(result), value) ? result : fileText(value);
}

function sourceFor(text: string, node: Node, old: Json, value: Json, indent: string): string {
  if (isWrittenAlike(old, value)) {
    return text.slice(node.offset, node.offset + node.length);
  }
  const layout = layoutOf(text, node);
  const pairs = layout && pairsOf(layout.entries, old, value);
  if (!layout || !pairs?.some((pair) => pair.old)) {
    return printed(value, indent);
  }

  const inner = layout.indent ?? indent;
  const entries = pairs.map((pair, index) => {
    const comma = index < pairs.length - 1 ? ',' : '';
    if (!pair.old) {
      const key = typeof pair.key === 'string' ? `${JSON.stringify(pair.key)}: ` : '';
      const space = layout.indent === undefined ? ' ' : `\n${inner}`;
      return space + key + printed(pair.value, inner) + comma;
    }
    const { before, node: child, after } = pair.old.entry;
    return before + sourceFor(text, child, pair.old.value, pair.value, inner) + comma + after;
  });
  return layout.opening + entries.join('') + layout.closing;
}

function printed(value: Json, indent: string): string {
  return JSON.stringify(value, null, 2).replaceAll('\n', `\n${indent}`);
}

function pairsOf(entries: Entry[], old: Json, value: Json): Pair[] | undefined {
  if (Array.isArray(old) && Array.isArray(value)) {
    return pairedItems(entries, old, value);
  }
  return isJsonObject(old) && isJsonObject(value) ? pairedKeys(entries, old, value) : undefined;
}

function pairedKeys(entries: Entry[], old: JsonObject, object: JsonObject): Pair[] {
  const byKey = new Map(entries.map((entry) => [entry.key, entry]));
  return Object.entries(object).map(([key, value]) => {
    const entry = byKey.get(key);
    return { key, value, old: entry && { entry, value: old[key] ?? null } };
  });
}

/** Pairs what is equal, then what has the same name, then by place if no item came or went. */
function pairedItems(entries: Entry[], old: Json[], items: Json[]): Pair[] {
  const pairs: Pair[] = items.map((value, key) => ({ key, value }));
  const free = new Set(entries.map((entry, index) => ({ entry, value: old[index] ?? null })));
  const marks = [
    (item: Json): string => JSON.stringify(item),
    nameOf,
    (_item: Json, place: Entry['key']): string => (old.length === items.length ? `${place}` : ''),
  ];
  for (const markOf of marks) {
    const byMark = new Map([...free].map((one) => [markOf(one.value, one.entry.key), one]));
    byMark.delete('');
    for (const pair of pairs.filter((one) => !one.old)) {
      const match = byMark.get(markOf(pair.value, pair.key));
      pair.old = match && free.delete(match) ? match : undefined;
    }
  }
  return pairs;
}

/** Of a state, an option, a setting or a transition. Empty for anything else. */
function nameOf(item: Json): string {
  const names = isJsonObject(item) ? [item.name, item.key, item.from_state, item.to_state] : [];
  return names.filter((name) => typeof name === 'string').join(' ');
}
