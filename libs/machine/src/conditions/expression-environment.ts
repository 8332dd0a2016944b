import { Environment, type ParseResult } from '@marcbachmann/cel-js';
import { Duration, UnsignedInt } from '@marcbachmann/cel-js/evaluator';
import { RE2JS } from 're2js';
import { type DecimalOperator, inDecimal } from '../decimal.js';
import { describeValue } from '../json.js';
import { typedNumber } from '../numbers.js';
import { asInstant, isOrdered, type Operand, type Ordering, Undecidable } from './ordering.js';

export class MissingOperand extends Error {}

/** CEL, with the operators and functions that `rewrite` relies on. */
export function createEnvironment(): Environment {
  const created = new Environment({
    unlistedVariablesAreDyn: true,
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
  });

  // Numbers from JSON are doubles and whole literals are ints, which plain CEL does not mix.
  const arithmetic: Record<string, (left: number, right: number) => number> = {
    '+': (left, right) => left + right,
    '-': (left, right) => left - right,
    '*': (left, right) => left * right,
    '%': (left, right) => left % right,
  };
  for (const [operator, apply] of Object.entries(arithmetic)) {
    const mixed = (left: unknown, right: unknown): number => apply(Number(left), Number(right));
    created.registerOperator(`double ${operator} int: double`, mixed);
    created.registerOperator(`int ${operator} double: double`, mixed);
  }
  created.registerOperator('double % double: double', (a: number, b: number) => a % b);
  created.registerOperator('double == int', (a: number, b: bigint) => a === Number(b));

  created.registerFunction('ordered(dyn, dyn, list): bool', ordered);
  created.registerFunction('calculated(dyn, dyn, list): dyn', calculatorIn(created));
  created.registerFunction('iso_timestamp(dyn, string): google.protobuf.Timestamp', isoTimestamp);
  // CEL prescribes RE2. With JavaScript's own patterns, a sender's text could stall a worker.
  created.registerFunction('string.matches_re2(string): bool', (text: string, pattern: string) =>
    RE2JS.compile(pattern).matcher(text).find(),
  );
  return created;
}

/** `isNumber`: the result is used as one. */
type Calculation = [operator: DecimalOperator, isNumber: boolean, left: string, right: string];

/**
 * Fractions are worked out in decimal. A form sends its amounts as text, where "900.00" + "171" is
 * a sum, and "2027" + "03" stays joined text unless it is compared. All else is plain CEL.
 */
function calculatorIn(
  environment: Environment,
): (a: unknown, b: unknown, how: Calculation) => unknown {
  const plain = new Map<string, ParseResult>();
  return (left, right, [operator, isNumber, leftName, rightName]) => {
    if (left === null || right === null) {
      throw new MissingOperand(left === null ? leftName : rightName);
    }
    const [first, second] = [numberIn(left), numberIn(right)];
    const isWhole = typeof left === 'bigint' && typeof right === 'bigint';
    const isJoined =
      typeof left === 'string' &&
      typeof right === 'string' &&
      !isNumber &&
      !(left + right).includes('.');
    if (first !== undefined && second !== undefined && !isWhole && !isJoined) {
      return inDecimal(first, operator, second);
    }
    const evaluate = plain.get(operator) ?? environment.parse(`left ${operator} right`);
    plain.set(operator, evaluate);
    return evaluate({ left, right }) as unknown;
  };
}

/** Not a text that reads two ways, or of so many digits that it would lose some. */
function numberIn(value: unknown): number | undefined {
  if (typeof value === 'string') {
    return typedNumber(value.trim());
  }
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
}

function ordered(
  left: unknown,
  right: unknown,
  [ordering, leftName, rightName]: [Ordering, string, string],
): boolean {
  const [first, second] = [operand(leftName, left), operand(rightName, right)];
  if (left instanceof Duration !== right instanceof Duration) {
    throw new Undecidable(`only one of ${leftName} and ${rightName} is a duration`);
  }
  return isOrdered(first, ordering, second);
}

function operand(name: string, value: unknown): Operand {
  if (value === null) {
    throw new MissingOperand(name);
  }
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new Undecidable(`${name} is not a finite number`);
  }
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') {
    return { name, value };
  }
  if (typeof value === 'bigint' || value instanceof UnsignedInt) {
    return { name, value: value.toString() };
  }
  if (value instanceof Date) {
    return { name, value: value.toISOString() };
  }
  if (value instanceof Duration) {
    return { name, value: Number(value) };
  }
  throw new Undecidable(`${name} is no number or ISO date`);
}

/** Reads what `threshold` reads as a date, a bare day included, or seconds since 1970. */
function isoTimestamp(value: unknown, name: string): Date {
  if (value instanceof Date) {
    return value;
  }
  if (typeof value === 'number' || typeof value === 'bigint') {
    return new Date(Number(value) * 1000);
  }
  const text = operand(name, value).value;
  const instant = asInstant(text);
  if (instant === undefined) {
    throw new Undecidable(`${name} is ${describeValue(text)}, which is no ISO date`);
  }
  return new Date(instant);
}
