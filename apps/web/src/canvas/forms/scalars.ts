import { Verbatim } from '../document/json-print.js';
import type { Json } from '../document/json.js';

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const WORD = /^(?:true|false|null)$/;
const QUOTED = /^"(.*)"$/s;

/** With the digits that were typed. `00123` is no number. */
export function numberIn(typed: string): Verbatim | undefined {
  return NUMBER.test(typed) ? new Verbatim(typed) : undefined;
}

/** Half the world writes a thousand as 1.000, and the other half as 1,000. */
export function doubtAbout(typed: string): string | undefined {
  const digits = typed.replace(/[.,]/g, '');
  return /^-?[1-9]\d{0,2}(?:[.,]\d{3}){1,2}$/.test(typed)
    ? `This is not read as ${digits}. If you mean that, write it without a mark.`
    : undefined;
}

/** For a field that takes any value, as a spreadsheet does. Quotes keep `"500"` a text. */
export function scalarIn(typed: string): string | Verbatim {
  if (NUMBER.test(typed) || WORD.test(typed)) {
    return new Verbatim(typed);
  }
  const inner = QUOTED.exec(typed)?.[1];
  return inner !== undefined && needsQuotes(inner) ? inner : typed;
}

/** What has to be typed to get the value. */
export function typedFor(value: Json | undefined): string {
  if (typeof value === 'string') {
    return needsQuotes(value) ? `"${value}"` : value;
  }
  return value === undefined ? '' : JSON.stringify(value);
}

function needsQuotes(text: string): boolean {
  const inner = QUOTED.exec(text)?.[1];
  return inner === undefined ? NUMBER.test(text) || WORD.test(text) : needsQuotes(inner);
}
