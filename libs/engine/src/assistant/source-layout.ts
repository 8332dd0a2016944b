import { createScanner, type Node } from 'jsonc-parser';

/** An item or a property as it stands in a file, with the comments that are about it. */
export interface Entry {
  key: string | number;
  /** Of its value. */
  node: Node;
  /** From the end of the line before up to the value, so with a property's key. */
  before: string;
  /** The rest of its last line, without the comma. */
  after: string;
}

export interface Layout {
  opening: string;
  entries: Entry[];
  closing: string;
  /** Of the entries, if they begin on lines of their own. */
  indent: string | undefined;
}

/** Cuts the source of a list or an object into pieces. Nothing for one that is empty, or a scalar. */
export function layoutOf(
  text: string,
  { type, offset, length, children = [] }: Node,
): Layout | undefined {
  if (children.length === 0) {
    return undefined;
  }
  const bracket = offset + length - 1;
  const gapBefore = (index: number): Gap => {
    const previous = children[index - 1];
    const start = previous ? previous.offset + previous.length : offset + 1;
    return splitGap(text.slice(start, children[index]?.offset ?? bracket));
  };
  const entries = children.map((child, index): Entry => {
    const [key, node = child] = type === 'object' ? (child.children ?? []) : [];
    return {
      key: key ? String(key.value) : index,
      node,
      before: gapBefore(index).nextLines + text.slice(child.offset, node.offset),
      after: gapBefore(index + 1).sameLine,
    };
  });
  return {
    opening: text.charAt(offset) + gapBefore(0).sameLine,
    entries,
    closing: gapBefore(children.length).nextLines + text.charAt(bracket),
    indent: /\n([ \t]*)$/.exec(gapBefore(0).nextLines)?.[1],
  };
}

interface Gap {
  sameLine: string;
  nextLines: string;
}

/** Without its comma. If no line ends in it, all of it goes with what follows. */
function splitGap(gap: string): Gap {
  const scanner = createScanner(gap);
  const tokens: string[] = [];
  while (scanner.getPosition() < gap.length) {
    scanner.scan();
    tokens.push(gap.slice(scanner.getTokenOffset(), scanner.getPosition()));
  }
  const kept = tokens.filter((token) => token !== ',');
  const lineEnd = Math.max(0, kept.indexOf('\n'));
  return { sameLine: kept.slice(0, lineEnd).join(''), nextLines: kept.slice(lineEnd).join('') };
}
