export type Json = null | boolean | number | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

export type Path = (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectOf(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}

export function listOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: Json | undefined): string {
  return typeof value === 'string' ? value : '';
}

/** Users choose keys, so `constructor` must not find what every object inherits. */
export function own<Value>(
  record: Record<string, Value> | undefined,
  key: string,
): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function valueAt(value: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>(
    (parent, key) => (typeof key === 'number' ? listOf(parent)[key] : own(objectOf(parent), key)),
    value,
  );
}

/** As the server writes the place of a problem. */
export function formatPath(path: Path): string {
  const steps = path.map((key) =>
    typeof key === 'string' && /^[\w$-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  return steps.join('').replace(/^\./, '');
}

export function isWithin(place: string, path: Path): boolean {
  const start = formatPath(path);
  return start === '' || (place.startsWith(start) && /^$|^[.[]/.test(place.slice(start.length)));
}

/** `wanted`, or the first of `wanted_2`, `wanted_3` and so on that is free. */
export function freeName(wanted: string, taken: string[], separator = '_'): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number += 1) {
    name = `${wanted}${separator}${number}`;
  }
  return name;
}
