import { type FilterImplOptions, type Liquid, toValue } from 'liquidjs';
import { inDecimal } from '../decimal.js';
import { MISSING } from './missing.js';

// Liquid reads what is missing or no number as 0, and an amount of 0 passes every limit. Here it is
// NaN, which stays so through further filters, and which a placeholder then takes for missing.

type Filter = Extract<FilterImplOptions, (...values: never[]) => unknown>;
type Place = ThisParameterType<Filter>;

/** In these a missing side counts as 0, as when a counter or a running maximum begins. */
const ACCUMULATING: Record<string, (left: number, right: number) => number> = {
  plus: (left, right) => inDecimal(left, '+', right),
  minus: (left, right) => inDecimal(left, '-', right),
  at_least: Math.max,
  at_most: Math.min,
};

export function adaptArithmetic(liquid: Liquid): void {
  const original = (name: string): Filter => liquid.filters[name] as Filter;
  const register = (name: string, work: (this: Place, ...values: unknown[]) => number): void => {
    liquid.registerFilter(name, function (input: unknown, ...rest: unknown[]): number {
      return noted(this, input, work.call(this, input, ...rest));
    });
  };

  for (const [name, work] of Object.entries(ACCUMULATING)) {
    register(name, (left, right) => work(numberOf(left, 0), numberOf(right, 0)));
  }
  for (const name of ['abs', 'ceil', 'floor', 'round', 'modulo']) {
    const filter = original(name);
    register(name, function (input, ...rest) {
      const number = numberOf(input);
      return Number.isNaN(number) ? NaN : (filter.call(this, number, ...rest) as number);
    });
  }
  register('times', (left, right) => inDecimal(numberOf(left), '*', numberOf(right)));
  register('divided_by', (left, right, isWhole) => {
    const quotient = numberOf(left) / numberOf(right);
    return toValue(isWhole) ? Math.floor(quotient) : quotient;
  });

  const map = original('map');
  liquid.registerFilter('sum', function* (list: unknown, key: unknown): Generator<
    unknown,
    number,
    unknown
  > {
    const items: unknown = key === undefined ? list : yield map.call(this, list, key);
    const sum = [items]
      .flat()
      .reduce<number>((total, item) => inDecimal(total, '+', numberOf(item, 0)), 0);
    return noted(this, list, isMissing(list) ? NaN : sum);
  });
}

/** Where a result is lost. An input that is missing has been noted by its placeholder. */
function noted({ context, token }: Place, input: unknown, result: number): number {
  if (Number.isNaN(result) && !Number.isNaN(input) && (toValue(input) ?? null) !== null) {
    context.getRegister<Set<string>>(MISSING).add(`… | ${token.getText().trim()}`);
  }
  return result;
}

function isMissing(wrapped: unknown): boolean {
  const value: unknown = toValue(wrapped);
  return (
    value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
  );
}

function numberOf(value: unknown, ifMissing = NaN): number {
  return isMissing(value) ? ifMissing : Number(toValue(value));
}
