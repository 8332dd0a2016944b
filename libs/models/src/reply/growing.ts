import { storableText } from '#machine/json-text';
import { splitReply } from './split.js';

export interface Glimpse {
  /** What may be shown so far. It only grows, unless a thought closes that was never opened. */
  text: string;
  /** The name of the latest artifact that has begun. */
  artifact: string | undefined;
}

const TAG_NAMES = ['artifact', 'think', 'thinking', 'thought', 'reasoning'];
const TAG_STARTS = TAG_NAMES.flatMap((name) => [`<${name}`, `</${name}`]);
const TAG_START = new RegExp(`(?:${TAG_STARTS.join('|')})(?![a-z])`, 'i');
const HALF_A_CHARACTER = /[\uD800-\uDBFF]$/;

// Each look reads the whole reply, so it waits until that has grown by this share of its length.
const GROWTH_BETWEEN_LOOKS = 1 / 500;

/** A reply that is still being written, without its thoughts and artifacts or any part of their tags. */
export class GrowingReply {
  private written = '';
  private lookedAt = 0;

  /** Gives nothing while it is not worth another look. */
  add(delta: string): Glimpse | undefined {
    this.written += delta;
    const grown = this.written.length - this.lookedAt;
    return grown >= this.lookedAt * GROWTH_BETWEEN_LOOKS ? this.look() : undefined;
  }

  look(): Glimpse {
    this.lookedAt = this.written.length;
    const { text, artifacts } = splitReply(
      storableText(this.written.replace(HALF_A_CHARACTER, '')),
    );
    return { text: beforeAnyTag(text), artifact: artifacts.at(-1)?.name };
  }
}

/** A tag that is still in the text is unfinished, or only quoted. Only the reply's end tells which. */
export function beforeAnyTag(text: string): string {
  const [before = ''] = text.split(TAG_START, 1);
  const at = before.lastIndexOf('<');
  const tail = before.slice(at).toLowerCase();
  const mayBeginTag = at !== -1 && TAG_STARTS.some((start) => start.startsWith(tail));
  return (mayBeginTag ? before.slice(0, at) : before).trim();
}
