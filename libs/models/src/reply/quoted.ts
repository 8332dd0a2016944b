// Bounded, so that a reply full of tags still takes linear time.
const LOOK_AROUND = 200;

/** Whether the tag from `start` to `end` stands between backticks on its line. */
export function isInCodeSpan(reply: string, start: number, end: number): boolean {
  const [before, after] = lineAround(reply, start, end);
  // Of a long line, nobody can tell from here whether a backtick opens or closes.
  const isOpen =
    before.length < LOOK_AROUND ? before.split('`').length % 2 === 0 : /\s`$/.test(before);
  return isOpen && !before.includes('```') && /^[^`]*`(?!`)/.test(after);
}

/** Whether the tag is used as a word, as in "the mail ends in </think> for some reason". */
export function isWordOfSentence(reply: string, start: number, end: number): boolean {
  const [before, after] = lineAround(reply, start, end);
  const isBetweenQuotes = /\s["'“‘]$/.test(before) && /^["'”’]/.test(after);
  return isBetweenQuotes || (/\p{L} $/u.test(before) && /^(?: \p{Ll}|[.,;])/u.test(after));
}

/**
 * Whether the tag opens a short element of a document that a sentence quotes. `reasoning` and
 * `thought` are ordinary names there. It must hold nothing that could pass for an answer.
 */
export function opensQuotedElement(reply: string, start: number, end: number): boolean {
  const [before, after] = lineAround(reply, start, end);
  const element = /^<(reasoning|thought)>[^[{<]*<\/\1>(?: \p{Ll}|[.,;])/u;
  return /\p{L} $/u.test(before) && element.test(reply.slice(start, end) + after);
}

function lineAround(reply: string, start: number, end: number): [string, string] {
  const before = reply.slice(Math.max(0, start - LOOK_AROUND), start);
  const [after = ''] = reply.slice(end, end + LOOK_AROUND).split('\n', 1);
  return [before.slice(before.lastIndexOf('\n') + 1), after];
}
