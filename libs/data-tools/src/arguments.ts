import type { ToolParameter } from '#bundles/bundle';
import { asText, describeValue, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { typedNumber } from '#machine/numbers';
import { LastingFault } from '#platform/errors';

/** Checks a call's arguments, and gives those that have a value. Refuses with a `LastingFault`. */
export function readArguments(parameters: ToolParameter[], given: Json): JsonObject {
  if (!isJsonObject(given)) {
    throw new LastingFault('the arguments are no JSON object');
  }
  const names = parameters.map(({ name }) => name);
  // A misspelt filter would otherwise match every row.
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new LastingFault(
      `there is no parameter "${unknown}": it takes ${names.join(', ') || 'none'}`,
    );
  }
  const entries = parameters.flatMap((parameter): [string, Json][] => {
    const value = Object.hasOwn(given, parameter.name) ? (given[parameter.name] ?? null) : null;
    if (value === null && parameter.required) {
      throw new LastingFault(`the argument "${parameter.name}" is required`);
    }
    return value === null ? [] : [[parameter.name, typed(parameter, value)]];
  });
  return Object.fromEntries(entries);
}

/** A model fills a parameter that it does not need with an empty text. */
export function withoutBlanks(args: Json): Json {
  return isJsonObject(args)
    ? Object.fromEntries(Object.entries(args).filter(([, value]) => value !== ''))
    : args;
}

export function schemaOfParameters(parameters: ToolParameter[]): JsonObject {
  const properties = parameters.map(({ name, type, description = '' }): [string, Json] => [
    name,
    { type, description },
  ]);
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
}

function typed({ name, type }: ToolParameter, value: Json): Json {
  const text = asText(value);
  const readings = {
    string: text,
    number: typeof value === 'number' ? value : typedNumber(text.trim()),
    boolean: text === 'true' || text === 'false' ? text === 'true' : undefined,
  };
  const read = text.trim() === '' ? '' : readings[type];
  if (typeof value === 'object' || read === undefined) {
    throw new LastingFault(`the argument "${name}" is ${describeValue(value)}: expected a ${type}`);
  }
  return read;
}
