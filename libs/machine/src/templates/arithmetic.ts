import { type Context, type Liquid, toValue } from 'liquidjs';
import { inDecimal } from '../decimal.js';

// Liquid reads what is missing or no number as 0, and an amount of 0 passes every limit. Here it is
// NaN, which stays so through further filters, and which a placeholder then takes for missing.

type Filter = (this: { context: Context }, ...values: unknown[]) => unknown;

const KEPT_FILTERS = ['abs', 'at_least', 'at_most', 'ceil', 'floor', 'modulo', 'round'];

export function adaptArithmetic(liquid: Liquid): void {
  const original = (name: string): Filter => liquid.filters[name] as Filter;
  for (const name of KEPT_FILTERS) {
    const filter = original(name);
    liquid.registerFilter(name, function (...values: unknown[]): unknown {
      const numbers = values.map(numberOf);
      return numbers.some(Number.isNaN) ? NaN : filter.call(this, ...numbers);
    });
  }
  liquid.registerFilter('divided_by', (left: unknown, right: unknown, isWhole: unknown) => {
    const quotient = numberOf(left) / numberOf(right);
    return toValue(isWhole) ? Math.floor(quotient) : quotient;
  });
  liquid.registerFilter('times', (left: unknown, right: unknown) =>
    inDecimal(numberOf(left), '*', numberOf(right)),
  );
  liquid.registerFilter('plus', (left: unknown, right: unknown) => added(left, '+', right));
  liquid.registerFilter('minus', (left: unknown, right: unknown) => added(left, '-', right));

  const map = original('map');
  liquid.registerFilter('sum', function* (list: unknown, key: unknown): Generator<
    unknown,
    number,
    unknown
  > {
    const items: unknown = key === undefined ? list : yield map.call(this, list, key);
    return isMissing(list) ? NaN : sumOf([items].flat());
  });
}

/** One missing side counts as 0, as when a counter begins, unless the other side is nothing too. */
function added(left: unknown, operator: '+' | '-', right: unknown): number {
  if (isMissing(left) && (isMissing(right) || numberOf(right) === 0)) {
    return NaN;
  }
  const orZero = (value: unknown): number => (isMissing(value) ? 0 : numberOf(value));
  return inDecimal(orZero(left), operator, orZero(right));
}

function sumOf(items: unknown[]): number {
  const given = items.filter((item) => !isMissing(item)).map(numberOf);
  return given.reduce((sum, item) => inDecimal(sum, '+', item), 0);
}

function isMissing(wrapped: unknown): boolean {
  const value: unknown = toValue(wrapped);
  return (
    value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
  );
}

function numberOf(value: unknown): number {
  return isMissing(value) ? NaN : Number(toValue(value));
}
