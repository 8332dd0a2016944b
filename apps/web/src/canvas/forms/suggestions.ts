import type { FieldGuide } from './form-context.js';

/** What could stand between `start` and `end` of a text. */
export interface Suggestions {
  start: number;
  end: number;
  options: string[];
  /** To follow the option that is chosen. */
  closing: string;
}

const MAX_OPTIONS = 40;

export function takesPlaceholders({ input = 'template' }: FieldGuide): boolean {
  return !['plain', 'code', 'path', 'expression', 'outcome', 'tool', 'blueprint'].includes(input);
}

export function suggestionsAt(
  text: string,
  caret: number,
  guide: FieldGuide,
  names: Record<string, string[]>,
): Suggestions {
  const { input = 'template', suggestions = [] } = guide;
  const before = text.slice(0, caret);
  const word = /[\w.]{0,200}$/.exec(before.slice(-200))?.[0] ?? '';
  const start = caret - word.length;
  const isInPlaceholder =
    takesPlaceholders(guide) && /\{\{\s*$/.test(before.slice(Math.max(0, start - 20), start));

  if (isInPlaceholder || (input === 'expression' && /^$|^[a-z_]/i.test(word))) {
    const end = caret + (/^[\w.]*/.exec(text.slice(caret))?.[0].length ?? 0);
    const isClosed = !isInPlaceholder || /^[^{]*\}\}/.test(text.slice(end));
    const paths = [...((guide.takes_secrets ? names.secret : []) ?? []), ...(names.path ?? [])];
    const options = isInPlaceholder || word !== '' || text === '' ? matching(paths, word) : [];
    return { start, end, options, closing: isClosed ? '' : '}}' };
  }
  const options = matching([...(names[guide.picker ?? input] ?? []), ...suggestions], text).filter(
    (one) => one !== text,
  );
  return { start: 0, end: text.length, options, closing: '' };
}

function matching(options: string[], typed: string): string[] {
  const wanted = typed.toLowerCase();
  return [...new Set(options)]
    .filter((option) => option.toLowerCase().includes(wanted))
    .slice(0, MAX_OPTIONS);
}
