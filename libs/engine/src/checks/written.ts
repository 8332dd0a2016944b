import { valueIn } from '#bundles/json/value';
import { type Folder, isIn, isManifest } from '#bundles/layout';
import { slugOfFile } from '#bundles/parts/fields';
import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { readPath } from '#machine/paths';
import type { Texts } from './load.js';

// A draft is often invalid, so these read what is there and pass over what is not.

export interface WrittenPart {
  file: string;
  slug: string;
  value: JsonObject;
}

export function writtenParts(files: Texts, folder: Folder): WrittenPart[] {
  return Object.entries(files)
    .filter(([file]) => isIn(folder, file))
    .map(([file, text]) => {
      const value = objectOf(valueIn(text));
      return { file, slug: typeof value.slug === 'string' ? value.slug : slugOfFile(file), value };
    });
}

export function writtenManifest(files: Texts): JsonObject {
  return objectOf(valueIn(Object.entries(files).find(([file]) => isManifest(file))?.[1]));
}

export function statesOf(automation: Json): JsonObject[] {
  return objectsOf(readPath(automation, 'workflow_definition.states'));
}

export function transitionsOf(automation: Json): JsonObject[] {
  return objectsOf(readPath(automation, 'workflow_definition.transitions'));
}

/** Each has a `trigger_type` and a `trigger_config`. The automation itself is the first. */
export function triggersOf(automation: JsonObject): JsonObject[] {
  return [automation, ...objectsOf(automation.triggers)];
}

/** An action's parts, with composites laid flat. */
export function actionsOf(action: Json | undefined): JsonObject[] {
  return objectsOf(action).flatMap((one) =>
    one.type === 'composite' ? actionsOf(one.actions) : [one],
  );
}

export function objectsOf(list: Json | undefined): JsonObject[] {
  return [list].flat().filter(isJsonObject);
}

export function objectOf(value: Json | undefined): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** The order of keys counts, since `set` works through its values in that order. */
export function isWrittenAlike(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
