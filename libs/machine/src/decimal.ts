import Big from 'big.js';

export type DecimalOperator = '+' | '-' | '*';

const METHODS = { '+': 'plus', '-': 'minus', '*': 'times' } as const;
const EXACT_DIGITS = 15;

/** As on paper, so that 19.99 times 100 is 1999, and not 1998.9999999999998. */
export function inDecimal(left: number, operator: DecimalOperator, right: number): number {
  if (!Number.isFinite(left) || !Number.isFinite(right)) {
    return NaN;
  }
  const [first, second] = [new Big(left), new Big(right)];
  // A third has been cut off, and only a double's own rounding makes three of them one again.
  if (first.c.length > EXACT_DIGITS || second.c.length > EXACT_DIGITS) {
    return { '+': left + right, '-': left - right, '*': left * right }[operator];
  }
  // The sum drops the sign of a zero.
  return first[METHODS[operator]](second).toNumber() + 0;
}
