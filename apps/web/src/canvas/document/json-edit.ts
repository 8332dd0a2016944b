import { createScanner, type Node, stripComments } from 'jsonc-parser';
import { enclose, INDENT, print, printEntry, Verbatim, type Written } from './json-print.js';
import { endOf, entryAt, nodeAt, sourceOf, treeOf, valueNode } from './json-tree.js';
import type { Path } from './json.js';

// Each of these changes the one place in a file's text, so that the rest keeps its comments, its
// layout and its digits. The parser's own `modify` drops the comments beside what it removes.

export type TextEdit = (text: string) => string;

/** Makes what is missing on the way. With no value, it removes the place. */
export function withValue(text: string, path: Path, value: Written | undefined): string {
  return withValueIn(treeOf(text), text, path, value);
}

/** Sets `key` in many objects of one list, and reads the text only once. */
export function withValueInEach(
  text: string,
  list: Path,
  key: string,
  values: (Written | undefined)[],
): string {
  const root = treeOf(text);
  // From the end, so that the offsets of the others stay.
  return values.reduceRight<string>(
    (edited, value, index) =>
      value === undefined ? edited : withValueIn(root, edited, [...list, index, key], value),
    text,
  );
}

function withValueIn(
  root: Node | undefined,
  text: string,
  path: Path,
  value: Written | undefined,
): string {
  const key = path.at(-1);
  if (!root || key === undefined) {
    return root && value !== undefined
      ? splice(text, root.offset, endOf(root), print(value))
      : text;
  }
  const parentPath = path.slice(0, -1);
  const parent = nodeAt(root, parentPath);
  const entry = entryAt(parent, key);
  if (value === undefined) {
    // Again, since the key may be there twice.
    const removed = parent && entry ? withoutEntry(text, parent, entry) : text;
    return entry && typeof key === 'string' ? withValue(removed, path, undefined) : removed;
  }
  if (entry) {
    const node = valueNode(entry);
    return splice(text, node.offset, endOf(node), print(value, indentAt(text, node.offset)));
  }
  if (parent?.type === (typeof key === 'number' ? 'array' : 'object')) {
    return withLastEntry(text, parent, key, value);
  }
  return withValue(text, parentPath, typeof key === 'number' ? [value] : { [key]: value });
}

export function withItemAdded(text: string, list: Path, value: Written): string {
  return withValue(text, [...list, Number.MAX_SAFE_INTEGER], value);
}

/** Reads the text only twice, however many there are. */
export function withItemsAdded(text: string, list: Path, items: Verbatim[]): string {
  const [first, ...rest] = items;
  const begun = first ? withItemAdded(text, list, first) : text;
  const last = rest.length > 0 ? nodeAt(treeOf(begun), list)?.children?.at(-1) : undefined;
  if (!last) {
    return begun;
  }
  const gap = startsLine(begun, last.offset) ? `\n${indentAt(begun, last.offset)}` : ' ';
  return splice(
    begun,
    endOf(last),
    endOf(last),
    rest.map((item) => `,${gap}${item.text}`).join(''),
  );
}

/** Reads the text only twice, however many there are. */
export function withoutItems(text: string, list: Path, indexes: number[]): string {
  const [lowest, ...rest] = [...new Set(indexes)].sort((a, b) => a - b);
  const root = treeOf(text);
  // From the end, so that the offsets of the others stay. The last to go may leave the list empty.
  const shorter = rest.reduceRight(
    (edited, index) => withValueIn(root, edited, [...list, index], undefined),
    text,
  );
  return lowest === undefined ? text : withValue(shorter, [...list, lowest], undefined);
}

export function withKeyRenamed(text: string, object: Path, from: string, to: string): string {
  const key = entryAt(nodeAt(treeOf(text), object), from)?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), JSON.stringify(to)) : text;
}

export function withItemsSwapped(text: string, list: Path, one: number, other: number): string {
  const items = sourcesOf(text, list).map((source) => new Verbatim(source));
  const [first, second] = [items[one], items[other]];
  return first && second
    ? withValue(withValue(text, [...list, one], second), [...list, other], first)
    : text;
}

/** Each item of a list, as it is written. */
export function sourcesOf(text: string, list: Path): string[] {
  const node = nodeAt(treeOf(text), list);
  return node?.type === 'array' ? (node.children ?? []).map((item) => sourceOf(item, text)) : [];
}

function withLastEntry(text: string, parent: Node, key: Path[number], value: Written): string {
  const { children = [], offset } = parent;
  const indent = indentAt(text, offset);
  const last = children.at(-1);
  const source = sourceOf(parent, text);
  if (stripComments(source) === source && !(last && startsLine(text, last.offset))) {
    const entries = children.map((child) => sourceOf(child, text));
    const all = enclose(parent.type, [...entries, printEntry(key, value, indent + INDENT)], indent);
    return splice(text, offset, endOf(parent), all);
  }

  const inner =
    last && startsLine(text, last.offset) ? indentAt(text, last.offset) : indent + INDENT;
  const entry = `\n${inner}${printEntry(key, value, inner)}`;
  if (!last) {
    return splice(text, offset + 1, offset + 1, entry);
  }
  // A comment at the end of a line stays with what it is about.
  const end = endOf(last);
  const [rest = '', comma] = /^[ \t]*(,)?[ \t]*\/\/.*/.exec(text.slice(end)) ?? [];
  return comma === undefined && (rest === '' || commaAfter(text, end) === undefined)
    ? splice(text, end, end + rest.length, `,${rest}${entry}`)
    : splice(text, end, end + rest.length, comma ? rest + entry : `,${entry}${rest}`);
}

function withoutEntry(text: string, parent: Node, entry: Node): string {
  const { children = [] } = parent;
  const source = sourceOf(parent, text);
  if (children.length === 1 && stripComments(source) === source) {
    return splice(text, parent.offset, endOf(parent), enclose(parent.type, [], ''));
  }
  const ownComma = commaAfter(text, endOf(entry));
  const previous = children[children.indexOf(entry) - 1];
  const comma = ownComma ?? (previous && commaAfter(text, endOf(previous)));
  // A space in its place keeps the offsets as they are.
  const spaced = ownComma === undefined ? text : splice(text, ownComma, ownComma + 1, ' ');
  const shorter = withoutSpan(spaced, entry.offset, endOf(entry));
  return ownComma === undefined && comma !== undefined
    ? splice(shorter, comma, comma + 1, '')
    : shorter;
}

/** With its lines, if nothing else is on them. */
function withoutSpan(text: string, start: number, end: number): string {
  const [after = ''] = /^[ \t]*\n?/.exec(text.slice(end)) ?? [];
  if (startsLine(text, start)) {
    const from = after.endsWith('\n') ? lineStartOf(text, start) : start;
    return splice(text, from, end + after.length, '');
  }
  const before = text.slice(0, start).trimEnd();
  const isBeforeMore = /^[^\]}\n]/.test(text.slice(end).replace(/^[ \t]*/, ''));
  return isBeforeMore ? splice(text, start, end + after.length, '') : before + text.slice(end);
}

function commaAfter(text: string, offset: number): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

function startsLine(text: string, offset: number): boolean {
  return text.slice(lineStartOf(text, offset), offset).trim() === '';
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStartOf(text, offset), offset))?.[0] ?? '';
}

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}
