import type { ToolParameter } from '#bundles/bundle';
import { columnName } from '#documents/table/names';
import { asText, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { typedNumber } from '#machine/numbers';
import { LastingFault } from '#platform/errors';

/** The rows that every argument matches. */
export function filterRows(
  rows: JsonObject[],
  columns: string[],
  parameters: ToolParameter[],
  args: JsonObject,
): JsonObject[] {
  const tests = parameters
    .filter(({ name }) => Object.hasOwn(args, name))
    .map((parameter) => {
      const column = columnOf(parameter, columns);
      if (column === undefined) {
        throw new LastingFault(
          `the data has no column "${parameter.column ?? parameter.name}", only ${columns.join(', ')}`,
        );
      }
      const matches = matcherOf(parameter, args[parameter.name] ?? null);
      return (row: JsonObject): boolean => matches(row[column] ?? null);
    });
  return rows.filter((row) => tests.every((test) => test(row)));
}

/** Only a table is filtered. Any other data is given whole. */
export function filterStatic(data: Json, parameters: ToolParameter[], args: JsonObject): Json {
  if (!Array.isArray(data) || data.length === 0 || !data.every(isJsonObject)) {
    return data;
  }
  return filterRows(data, [...new Set(data.flatMap((row) => Object.keys(row)))], parameters, args);
}

export function columnOf(
  { name, column = name }: ToolParameter,
  columns: string[],
): string | undefined {
  // So that `vendorName` finds "Vendor Name" too.
  const joined = (one: string): string => columnName(one).replaceAll('_', '');
  return (
    columns.find((one) => one === column) ??
    columns.find((one) => columnName(one) === columnName(column)) ??
    columns.find((one) => joined(one) === joined(column))
  );
}

/** A number is never matched by a part of its digits, unless the parameter is text. */
function matcherOf({ type, match }: ToolParameter, wanted: Json): (cell: Json) => boolean {
  const text = folded(wanted);
  const number = typeof wanted === 'number' ? wanted : typedNumber(text);
  const isExact = match === undefined ? type !== 'string' : match === 'exact';
  return (cell) => {
    if (typeof cell === 'number' && cell === number) {
      return true;
    }
    return isExact ? folded(cell) === text : folded(cell).includes(text);
  };
}

function folded(value: Json): string {
  return asText(value).normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();
}
