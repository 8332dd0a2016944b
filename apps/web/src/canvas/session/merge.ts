import type { Node } from 'jsonc-parser';
import { withValue } from '../document/json-edit.js';
import { Verbatim } from '../document/json-print.js';
import { keyOf, sourceOf, treeOf, valueNode } from '../document/json-tree.js';
import type { Path } from '../document/json.js';

interface Change {
  path: Path;
  /** Nothing, for a key that is removed. */
  source: string | undefined;
}

interface Written {
  text: string;
  node: Node;
}

/**
 * Both sides' changes to one JSON file, or nothing if they meet. An item of a list, such as a state
 * or a transition, is never put together from two people's changes.
 */
export function merged(base = '', mine = '', theirs = ''): string | undefined {
  const [old, my, their] = [base, mine, theirs].map((text): Written | undefined => {
    const node = treeOf(text);
    return node && { text, node };
  });
  if (!old || !my || !their) {
    return undefined;
  }
  const myChanges = changesFrom(old, my, []);
  const theirChanges = changesFrom(old, their, []);
  const meet = myChanges.some((one) => theirChanges.some((other) => overlap(one.path, other.path)));
  // A changed comment or order of keys is in none of the changes, and would be lost.
  const areAll = withoutSpace(applied(base, myChanges)) === withoutSpace(mine);
  return meet || !areAll ? undefined : applied(theirs, myChanges);
}

function changesFrom(old: Written, now: Written, path: Path): Change[] {
  const source = sourceOf(now.node, now.text);
  if (sourceOf(old.node, old.text) === source) {
    return [];
  }
  const [before, after] = [partsOf(old), partsOf(now)];
  const type = old.node.type === now.node.type ? now.node.type : undefined;
  const isGrownList = type === 'array' && after.size >= before.size;
  if (type !== 'object' && !isGrownList) {
    return [{ path, source }];
  }
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key) => {
    const [was, is] = [before.get(key), after.get(key)];
    if (was && is && type === 'object') {
      return changesFrom(was, is, [...path, key]);
    }
    const [from, to] = [was, is].map((part) => part && sourceOf(part.node, part.text));
    return from === to ? [] : [{ path: [...path, key], source: to }];
  });
}

function partsOf({ text, node }: Written): Map<Path[number], Written> {
  return new Map(
    node.children?.map((child, index) => [
      node.type === 'object' ? keyOf(child) : index,
      { text, node: valueNode(child) },
    ]),
  );
}

function overlap(one: Path, other: Path): boolean {
  return one.every((key, at) => at >= other.length || key === other[at]);
}

function applied(text: string, changes: Change[]): string {
  return changes.reduce(
    (edited, { path, source }) =>
      withValue(edited, path, source === undefined ? undefined : new Verbatim(source)),
    text,
  );
}

function withoutSpace(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|\s+/g, (token) => token.trim());
}
