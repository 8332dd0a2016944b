import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import type { Json, Path } from './json.js';

/** Nothing, if the text is not JSON with comments and trailing commas. */
export function treeOf(text: string): Node | undefined {
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true });
    return errors.length === 0 ? root : undefined;
  } catch {
    // It is nested too deeply for the stack.
    return undefined;
  }
}

export function parse(text: string | undefined = ''): Json | undefined {
  const root = treeOf(text);
  return root && valueOf(root, text);
}

function valueOf(node: Node, text: string): Json {
  const children = node.children ?? [];
  switch (node.type) {
    case 'array':
      return children.map((child) => valueOf(child, text));
    case 'object':
      return Object.fromEntries(
        children.map((entry) => [keyOf(entry), valueOf(valueNode(entry), text)]),
      );
    default: {
      // As the server reads it: rounded, it would be another number.
      const digits = sourceOf(node, text);
      const isTooLong = /^-?\d+$/.test(digits) && !Number.isSafeInteger(node.value);
      return isTooLong ? digits : (node.value as Json);
    }
  }
}

/** The item of a list or the property of an object. Of two with one key, the later counts. */
export function entryAt(parent: Node | undefined, key: Path[number]): Node | undefined {
  if (typeof key === 'number') {
    return parent?.type === 'array' ? parent.children?.[key] : undefined;
  }
  return parent?.type === 'object'
    ? parent.children?.findLast((entry) => keyOf(entry) === key)
    : undefined;
}

export function nodeAt(root: Node | undefined, path: Path): Node | undefined {
  return path.reduce<Node | undefined>((parent, key) => {
    const entry = entryAt(parent, key);
    return entry && valueNode(entry);
  }, root);
}

export function valueNode(entry: Node): Node {
  return (entry.type === 'property' ? entry.children?.[1] : undefined) ?? entry;
}

export function keyOf(entry: Node): string {
  return String(entry.children?.[0]?.value);
}

export function endOf({ offset, length }: Node): number {
  return offset + length;
}

export function sourceOf(node: Node, text: string): string {
  return text.slice(node.offset, endOf(node));
}
