import { visit } from 'jsonc-parser';
import { withValue } from '../document/json-edit.js';
import { Verbatim } from '../document/json-print.js';
import { treeOf } from '../document/json-tree.js';
import { changesToCarry, type Piece } from './merge-changes.js';
import { isSoundMerge, withSamePlaces } from './merge-machine.js';

/**
 * Both sides' changes to one JSON file, or nothing if they meet. An item of a list, such as a state
 * or a transition, is never put together from two people's changes, except for where it stands.
 */
export function merged(base = '', mine = '', theirs = ''): string | undefined {
  const [old, my, their] = withSamePlaces(base, mine, theirs).map((text): Piece | undefined => {
    const node = treeOf(text);
    return node && { text, node };
  });
  if (!old || !my || !their) {
    return undefined;
  }
  const result = changesToCarry([], old, my, their)?.reduce(
    (edited, { path, source }) =>
      withValue(edited, path, source === undefined ? undefined : new Verbatim(source)),
    their.text,
  );
  const isWhole = result !== undefined && hasMyComments(result, base, mine, theirs);
  return isWhole && isSoundMerge(result, base, mine, theirs) ? result : undefined;
}

/** A comment between two values is in none of the changes, and would be lost. */
function hasMyComments(result: string, base: string, mine: string, theirs: string): boolean {
  const [kept, old, my, their] = [result, base, mine, theirs].map(commentsIn);
  const count = (all: string[] | undefined, comment: string): number =>
    all?.filter((one) => one === comment).length ?? 0;
  return [...(old ?? []), ...(my ?? [])].every((comment) => {
    const [before, now] = [count(old, comment), count(my, comment)];
    return count(kept, comment) === (now === before ? count(their, comment) : now);
  });
}

function commentsIn(text: string): string[] {
  const comments: string[] = [];
  visit(text, { onComment: (at, length) => void comments.push(text.slice(at, at + length)) });
  return comments;
}
