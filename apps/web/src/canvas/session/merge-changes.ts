import { diffArrays } from 'diff';
import type { Node } from 'jsonc-parser';
import { keyOf, sourceOf, valueNode } from '../document/json-tree.js';
import { formatPath, type Path } from '../document/json.js';
import { STATES, TRANSITIONS } from '../document/machine.js';

/** A value, and the text that it stands in. */
export interface Piece {
  text: string;
  node: Node;
}

interface Change {
  path: Path;
  /** Nothing, for what is removed. */
  source: string | undefined;
}

/** What one side did to a list. `edited` is by the old index, with nothing for a removed item. */
interface ListEdits {
  edited: Map<number, Piece | undefined>;
  appended: Piece[];
}

// In other lists, nothing tells whether two new items are meant to be the same one.
const OPEN_TO_BOTH = [STATES, TRANSITIONS].map(formatPath);

/** What to do to their value, in this order, so that it has my changes too. Nothing if the two meet. */
export function changesToCarry(
  path: Path,
  old: Piece | undefined,
  my: Piece | undefined,
  their: Piece | undefined,
): Change[] | undefined {
  const [oldGist, myGist, theirGist] = [old, my, their].map(gistOf);
  if (myGist === oldGist || myGist === theirGist) {
    return [];
  }
  if (theirGist === oldGist) {
    return [{ path, source: written(my) }];
  }
  if (!old || my?.node.type !== old.node.type || their?.node.type !== old.node.type) {
    return undefined;
  }
  if (old.node.type === 'array') {
    return inList(path, itemsOf(old), itemsOf(my), itemsOf(their));
  }
  return old.node.type === 'object' ? inObject(path, old, my, their) : undefined;
}

function inObject(path: Path, old: Piece, my: Piece, their: Piece): Change[] | undefined {
  const [before, mine, theirs] = [entriesOf(old), entriesOf(my), entriesOf(their)];
  const orderIn = (one: typeof mine, other: typeof mine): string =>
    JSON.stringify([...one.keys()].filter((key) => other.has(key)));
  const changes = [...new Set([...before.keys(), ...mine.keys()])].map((key) =>
    changesToCarry([...path, key], before.get(key), mine.get(key), theirs.get(key)),
  );
  const isReordered = orderIn(before, mine) !== orderIn(mine, before);
  return isReordered || changes.includes(undefined)
    ? undefined
    : changes.flatMap((some) => some ?? []);
}

function inList(path: Path, old: Piece[], mine: Piece[], theirs: Piece[]): Change[] | undefined {
  const edits = editsBetween(old, mine);
  if (!edits) {
    return undefined;
  }
  const placeInTheirs = untouchedIn(old, theirs);
  const untouched = new Set(placeInTheirs.values());
  const theirNews = theirs.filter((_item, index) => !untouched.has(index)).map(gistOf);
  const isMineAlone = (item: Piece | undefined): boolean => !theirNews.includes(gistOf(item));

  const appended = edits.appended.filter(isMineAlone);
  if (
    appended.length > 0 &&
    theirs.length > old.length &&
    !OPEN_TO_BOTH.includes(formatPath(path))
  ) {
    return undefined;
  }
  const changes = appended.map((item, count) => ({
    path: [...path, theirs.length + count],
    source: written(item),
  }));
  // From the end, so that the indexes of the others stay.
  for (const [index, item] of [...edits.edited].toReversed()) {
    const place = placeInTheirs.get(index);
    if (place !== undefined) {
      // What looks like an edit may be a removal beside an addition that they have already.
      changes.push({
        path: [...path, place],
        source: isMineAlone(item) ? written(item) : undefined,
      });
    } else if (isMineAlone(item)) {
      return undefined;
    }
  }
  return changes;
}

/** Nothing, if an item was put in anywhere but at the end. */
function editsBetween(old: Piece[], now: Piece[]): ListEdits | undefined {
  const places = untouchedIn(old, now);
  const untouched = new Set(places.values());
  const edited = new Map<number, Piece | undefined>();
  let next = 0;
  for (const index of old.keys()) {
    const place = places.get(index);
    if (place !== undefined && place !== next) {
      return undefined;
    }
    const isRemoved = place === undefined && untouched.has(next);
    if (place === undefined) {
      edited.set(index, isRemoved ? undefined : now[next]);
    }
    next += isRemoved ? 0 : 1;
  }
  return { edited, appended: now.slice(next) };
}

/** For each old item that is still as it was, its index now. */
function untouchedIn(old: Piece[], now: Piece[]): Map<number, number> {
  const places = new Map<number, number>();
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays(old.map(gistOf), now.map(gistOf))) {
    for (let step = 0; step < count && !added && !removed; step += 1) {
      places.set(from + step, to + step);
    }
    from += added ? 0 : count;
    to += removed ? 0 : count;
  }
  return places;
}

function itemsOf({ text, node }: Piece): Piece[] {
  return (node.children ?? []).map((child) => ({ text, node: child }));
}

function entriesOf({ text, node }: Piece): Map<string, Piece> {
  return new Map(node.children?.map((child) => [keyOf(child), { text, node: valueNode(child) }]));
}

function written(piece: Piece | undefined): string | undefined {
  return piece && sourceOf(piece.node, piece.text);
}

/** Its source without the layout. */
function gistOf(piece: Piece | undefined): string {
  return (written(piece) ?? '').replace(/"(?:[^"\\\n]|\\.)*"|\s+/g, (token) => token.trim());
}
