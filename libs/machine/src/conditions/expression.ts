import { EvaluationError, type ParseResult } from '@marcbachmann/cel-js';
import { LRUCache } from 'lru-cache';
import { type Json, type JsonObject } from '../json.js';
import type { Verdict } from './compare.js';
import { createEnvironment, MissingOperand } from './expression-environment.js';
import { rewrite } from './expression-rewrite.js';
import { fromCel, toCel } from './expression-values.js';
import { Undecidable } from './ordering.js';

interface Compiled {
  evaluate: ParseResult;
  names: Set<string>;
}

const environment = createEnvironment();
const compiled = new LRUCache<string, Compiled>({ max: 1000 });

/** Why `source` is no usable CEL expression, if it is none. */
export function expressionProblem(
  source: string,
  use: 'condition' | 'value' = 'condition',
): string | undefined {
  try {
    const checked = rewrite(environment.parse(source).ast, new Set(), 'check');
    const { error, type } = environment.parse(checked).check();
    compile(source);
    if (error) {
      return `the expression is not valid: ${error.summary}`;
    }
    const fits = use === 'value' || type === 'bool' || type === 'dyn';
    return fits ? undefined : 'the expression must give true or false';
  } catch (error) {
    return `the expression is not valid: ${summaryOf(error)}`;
  }
}

export function evaluateExpression(source: string, variables: JsonObject): Verdict {
  let value: unknown;
  try {
    value = run(source, variables);
  } catch (error) {
    const missing = missingName(error);
    if (missing !== undefined) {
      return { missing };
    }
    throw new Undecidable(`the expression ${source} failed: ${summaryOf(error)}`);
  }
  if (value === null) {
    return { missing: source };
  }
  if (typeof value !== 'boolean') {
    throw new Undecidable(`the expression ${source} gave neither true nor false`);
  }
  return value;
}

/** An expression's value, to be stored. A name with no value is an error here, not a miss. */
export function computeExpression(source: string, variables: JsonObject): Json {
  try {
    return fromCel(run(source, variables));
  } catch (error) {
    const missing = missingName(error);
    const cause = missing === undefined ? summaryOf(error) : `${missing} has no value`;
    throw new Undecidable(`the expression ${source} failed: ${cause}`);
  }
}

function run(source: string, variables: JsonObject): unknown {
  const { evaluate, names } = compile(source);
  const used = Object.entries(variables).filter(([name]) => names.has(name));
  return evaluate(Object.fromEntries(used.map(([name, json]) => [name, toCel(json)])));
}

function compile(source: string): Compiled {
  let entry = compiled.get(source);
  if (!entry) {
    const names = new Set<string>();
    const evaluate = environment.parse(rewrite(environment.parse(source).ast, names, 'run'));
    entry = { evaluate, names };
    compiled.set(source, entry);
  }
  return entry;
}

function missingName(error: unknown): string | undefined {
  if (error instanceof MissingOperand) {
    return error.message;
  }
  if (!(error instanceof EvaluationError)) {
    return undefined;
  }
  const absent = ['no_such_key', 'unknown_variable', 'index_out_of_bounds'].includes(error.code);
  if (!absent && !/\bnull\b/.test(error.summary)) {
    return undefined;
  }
  return error.node?.input.slice(error.node.start, error.node.end) ?? error.summary;
}

function summaryOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.split('\n')[0] ?? message;
}
