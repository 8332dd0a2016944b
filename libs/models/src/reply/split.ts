import { type ArtifactTag, readArtifact } from './artifact-tag.js';
import { jsonExtent } from './json-span.js';
import { isInCodeSpan, isWordOfSentence, opensQuotedElement } from './quoted.js';

/** Where in a reply's text there is something that may be JSON. */
export interface Span {
  start: number;
  end: number;
}

export interface SplitReply {
  /** What is left without thoughts and artifacts. */
  text: string;
  spans: Span[];
  artifacts: ArtifactTag[];
  tagProblems: Set<string>;
}

const THOUGHT = '(?:think|thinking|thought|reasoning)';
const LANDMARK = new RegExp(String.raw`[[{]|</?${THOUGHT}>|<artifact(?=\s+[\w-]+ ?=)`, 'gi');
const THOUGHT_END = new RegExp(`</${THOUGHT}>`, 'i');

/**
 * Takes a reply apart in one pass from left to right. Whatever starts first owns what is inside
 * it, so a tag in a JSON string is data, and JSON in an artifact or a thought is no answer.
 */
export function splitReply(reply: string): SplitReply {
  return new Splitter(reply).split();
}

class Splitter {
  private parts = noParts();
  private at = 0;
  private readonly lastClosings = new Map<string, number>();
  // Some servers put the opening tag into the prompt, so the reply starts inside a thought.
  private mayBeInThought = true;

  constructor(private readonly reply: string) {}

  split(): SplitReply {
    while (this.at < this.reply.length) {
      LANDMARK.lastIndex = this.at;
      const found = LANDMARK.exec(this.reply);
      this.keepUpTo(found?.index ?? this.reply.length);
      if (found) {
        this.take(found[0].toLowerCase());
      }
    }
    return this.parts;
  }

  private take(landmark: string): void {
    const tag = [this.reply, this.at, this.at + landmark.length] as const;
    if (landmark === '{' || landmark === '[') {
      this.takeJson();
    } else if (isInCodeSpan(...tag)) {
      this.keepUpTo(this.at + landmark.length);
    } else if (landmark === '<artifact') {
      this.takeArtifact();
    } else if (isWordOfSentence(...tag) && !this.isClosedLater(landmark)) {
      this.keepUpTo(this.at + landmark.length);
    } else if (opensQuotedElement(...tag)) {
      const closing = landmark.replace('<', '</');
      this.keepUpTo(this.reply.indexOf(closing, this.at) + closing.length);
    } else if (!landmark.startsWith('</')) {
      this.skipThought(landmark);
    } else if (!this.leaveThoughtBefore(this.at + landmark.length)) {
      this.keepUpTo(this.at + landmark.length);
    }
  }

  private isClosedLater(landmark: string): boolean {
    const closing = landmark.replace('<', '</');
    const last = this.lastClosings.get(closing) ?? this.reply.toLowerCase().lastIndexOf(closing);
    this.lastClosings.set(closing, last);
    return last > this.at;
  }

  private takeJson(): void {
    const { end, whole } = jsonExtent(this.reply, this.at);
    if (!whole && this.leaveThoughtBefore(end)) {
      return;
    }
    const start = this.parts.text.length;
    this.parts.spans.push({ start, end: start + end - this.at });
    this.keepUpTo(end);
  }

  private takeArtifact(): void {
    const found = readArtifact(this.reply, this.at);
    if (found === undefined) {
      this.parts.tagProblems.add('An artifact tag cannot be read. Check its quotes.');
      this.keepUpTo(this.at + 1);
      return;
    }
    // A thought that merely mentions the tag leaves it open, up to the real artifact's end.
    if (!found.balanced && this.leaveThoughtBefore(found.end)) {
      return;
    }
    if (!found.closed) {
      this.parts.tagProblems.add(`The artifact "${found.tag.name}" has no closing tag.`);
    }
    this.parts.artifacts.push(found.tag);
    this.at = found.end;
  }

  private skipThought(openingTag: string): void {
    const closing = new RegExp(openingTag.replace('<', '</'), 'gi');
    closing.lastIndex = this.at;
    this.at = closing.test(this.reply) ? closing.lastIndex : this.reply.length;
    this.mayBeInThought = false;
  }

  /** If a thought that was never opened closes before `end`, forgets everything up to there. */
  private leaveThoughtBefore(end: number): boolean {
    const closing = this.mayBeInThought && THOUGHT_END.exec(this.reply.slice(this.at, end));
    if (!closing) {
      return false;
    }
    this.parts = noParts();
    this.at += closing.index + closing[0].length;
    this.mayBeInThought = false;
    return true;
  }

  private keepUpTo(end: number): void {
    this.parts.text += this.reply.slice(this.at, end);
    this.at = end;
  }
}

function noParts(): SplitReply {
  return { text: '', spans: [], artifacts: [], tagProblems: new Set() };
}
