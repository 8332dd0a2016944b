import { toJsonSchema } from '#machine/data-schema-flat-map';
import { isJsonObject, type Json } from '#machine/json';

/** `key` and the paths below it. Nothing, unless `key` is a text. */
export function under(key: Json | undefined, names: string[]): string[] {
  return typeof key === 'string' && key !== ''
    ? [key, ...names.map((name) => `${key}.${name}`)]
    : [];
}

/** The paths of a value that fits a JSON Schema or a flat map. */
export function pathsOfSchema(schema: Json | undefined): string[] {
  return isJsonObject(schema) ? propertyPaths(toJsonSchema(schema)) : [];
}

function propertyPaths(schema: Json | undefined): string[] {
  const properties = isJsonObject(schema) ? schema.properties : undefined;
  return Object.entries(isJsonObject(properties) ? properties : {}).flatMap(([name, inner]) =>
    under(name, propertyPaths(inner)),
  );
}

export function pathsOfValue(value: Json | undefined): string[] {
  return Object.entries(isJsonObject(value) ? value : {}).flatMap(([name, inner]) =>
    under(name, pathsOfValue(inner)),
  );
}

/** The text under `key` in each object of a list. */
export function textsAt(list: Json | undefined, key: string): string[] {
  return [list ?? []]
    .flat()
    .filter(isJsonObject)
    .map((item) => item[key])
    .filter((text) => typeof text === 'string');
}
