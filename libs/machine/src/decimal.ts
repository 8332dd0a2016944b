import Big from 'big.js';

export type DecimalOperator = '+' | '-' | '*';

const METHODS = { '+': 'plus', '-': 'minus', '*': 'times' } as const;

/** As on paper, so that 19.99 times 100 is 1999, and not 1998.9999999999998. */
export function inDecimal(left: number, operator: DecimalOperator, right: number): number {
  if (!Number.isFinite(left) || !Number.isFinite(right)) {
    return NaN;
  }
  // The sum drops the sign of a zero.
  return new Big(left)[METHODS[operator]](right).toNumber() + 0;
}
