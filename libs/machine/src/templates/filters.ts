import type { Context, Liquid } from 'liquidjs';
import { asInstant } from '../conditions/ordering.js';
import { typedNumber } from '../numbers.js';
import { adaptArithmetic } from './arithmetic.js';

/** These would turn an object into "[object Object]". */
const TEXT_FILTERS = [
  'append',
  'base64_encode',
  'capitalize',
  'downcase',
  'escape',
  'escape_once',
  'prepend',
  'remove',
  'replace',
  'strip',
  'strip_html',
  'strip_newlines',
  'truncate',
  'truncatewords',
  'upcase',
  'url_encode',
];

const DATE_FILTERS = [
  'date',
  'date_to_long_string',
  'date_to_rfc822',
  'date_to_string',
  'date_to_xmlschema',
];

/** Makes Liquid's filters show objects as JSON, and depend on nothing but the variables. */
export function adaptFilters(liquid: Liquid): void {
  Reflect.deleteProperty(liquid.filters, 'sample');
  // The filter is only a mark: the Markdown escaper leaves a value alone that ends in it.
  liquid.registerFilter('markdown', (value: unknown) => value);
  liquid.registerFilter('amount', asAmount);
  adaptArithmetic(liquid);
  prepareInput(liquid, 'default', (value) => (Number.isNaN(value) ? undefined : value));

  for (const name of TEXT_FILTERS) {
    prepareInput(liquid, name, objectAsJson);
  }
  prepareInput(liquid, 'join', (list) =>
    Array.isArray(list) ? list.map(objectAsJson) : objectAsJson(list),
  );
  for (const name of DATE_FILTERS) {
    prepareInput(liquid, name, fixedTime, isMisread);
  }
}

function prepareInput(
  liquid: Liquid,
  name: string,
  prepare: (input: unknown, context: Context) => unknown,
  isLeftAlone?: (input: unknown) => boolean,
): void {
  const original = liquid.filters[name];
  if (typeof original !== 'function') {
    throw new Error(`Liquid has no plain filter "${name}"`);
  }
  liquid.registerFilter(name, function (input: unknown, ...rest: unknown[]): unknown {
    return isLeftAlone?.(input)
      ? input
      : original.call(this, prepare(input, this.context), ...rest);
  });
}

/** It adds zeros and never rounds: a reviewer must see the amount that is paid. */
function asAmount(value: unknown, locale: unknown = 'en-US'): unknown {
  const number = typeof value === 'string' ? typedNumber(value) : value;
  const digits = { minimumFractionDigits: 2, maximumFractionDigits: 20 };
  return typeof number === 'number' && Number.isFinite(number)
    ? number.toLocaleString(localesFor(locale), digits)
    : value;
}

function localesFor(locale: unknown): string[] {
  const [, language, region] = /^([a-z]{2,3})(?:[-_]([a-z]{2}))?$/i.exec(String(locale)) ?? [];
  return [...(language ? [region ? `${language}-${region}` : language] : []), 'en-US'];
}

function objectAsJson(value: unknown): unknown {
  if (Number.isNaN(value)) {
    return undefined;
  }
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : value;
}

/** Left alone, Liquid reads the clock for "now", and a time without a zone in the server's zone. */
function fixedTime(input: unknown, context: Context): unknown {
  const time = input === 'now' || input === 'today' ? context.getSync(['now']) : input;
  const instant = typeof time === 'string' ? asInstant(time) : undefined;
  return instant === undefined ? time : new Date(instant);
}

/** Liquid would read 01.03.2027 as 3 January, 20270301 as seconds since 1970, and 30 February as March. */
function isMisread(input: unknown): boolean {
  const text = typeof input === 'string' ? input.trim() : '';
  const isoDay = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  const isNoDay = isoDay !== undefined && asInstant(isoDay) === undefined;
  return isNoDay || /^\d\d?\. ?\d\d?\. ?\d{2,4}\b|^(?:19|20)\d{6}$/.test(text);
}
