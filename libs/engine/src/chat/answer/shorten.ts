import type { ModelMessage } from '#models/completion';
import { type Detail, type Exchange, retell, type Retold, sizeOf } from './messages.js';

const WHOLE: Detail = { results: Infinity, texts: Infinity };
const LEAST_CHARACTERS = 200;

/** Results go first, since the answers that were made of them say what mattered. */
const DETAILS_OF_EARLIER: Detail[] = [
  WHOLE,
  { results: 500, texts: Infinity },
  { results: 500, texts: 2000 },
];

// Some servers insist that the person and the model take turns.
const UNANSWERED: ModelMessage = { role: 'assistant', content: '(No answer was given.)' };

/**
 * As much of a conversation as fits into `room` characters. The turn under way comes first, and
 * is given even if it cannot be made to fit. Earlier turns are cut, and the oldest left out whole.
 */
export function shorten(earlier: Exchange[], current: Exchange, room: number): Retold {
  let { messages, isCut } = fitCurrent(current, room);
  let left = room - sizeOf(messages);
  let details = DETAILS_OF_EARLIER;

  for (const turn of earlier.toReversed()) {
    const fitted = firstThatFits(details, left, (detail) => closed(retell(turn, detail)));
    if (!fitted) {
      return { messages, isCut: true };
    }
    // No turn is told in more detail than a later one.
    details = details.slice(details.indexOf(fitted.detail));
    messages = [...fitted.messages, ...messages];
    left -= sizeOf(fitted.messages);
    isCut ||= fitted.isCut;
  }
  return { messages, isCut };
}

function fitCurrent(turn: Exchange, room: number): Retold {
  const limits: number[] = [];
  for (let limit = room * 0.9; limit > LEAST_CHARACTERS; limit *= 0.7) {
    limits.push(Math.floor(limit));
  }
  const details = [WHOLE, ...limits.map((limit) => ({ results: limit, texts: limit }))];
  const least = { results: LEAST_CHARACTERS, texts: LEAST_CHARACTERS };
  return firstThatFits(details, room, (detail) => retell(turn, detail)) ?? retell(turn, least);
}

function firstThatFits(
  details: Detail[],
  room: number,
  tell: (detail: Detail) => Retold,
): (Retold & { detail: Detail }) | undefined {
  for (const detail of details) {
    const retold = tell(detail);
    if (sizeOf(retold.messages) <= room) {
      return { ...retold, detail };
    }
  }
  return undefined;
}

function closed({ messages, isCut }: Retold): Retold {
  const isAnswered = messages.at(-1)?.role === 'assistant';
  return { messages: isAnswered ? messages : [...messages, UNANSWERED], isCut };
}
