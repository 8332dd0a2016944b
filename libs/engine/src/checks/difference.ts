import { valueIn } from '#bundles/json/value';
import { isIn, isManifest } from '#bundles/layout';
import type { Json, JsonObject } from '#machine/json';
import type { Texts } from './load.js';
import { pointsOf, settingPoints } from './points.js';
import type { FileChange } from './views.js';
import { isWrittenAlike, objectOf, statesOf } from './written.js';

const MAX_SHOWN_CHARACTERS = 600_000;
const MAX_SHOWN_IN_ALL = 1_500_000;

/** What publishing `after` in the place of `before` changes, file by file. */
export function differenceOf(texts: { before: Texts; after: Texts }): { files: FileChange[] } {
  const before = new Map(Object.entries(texts.before));
  const after = new Map(Object.entries(texts.after));
  const paths = [...new Set([...before.keys(), ...after.keys()])].sort();
  let shown = 0;
  const files = paths
    .filter((path) => before.get(path) !== after.get(path))
    .map((path) => {
      const change = changeOf(path, before.get(path), after.get(path));
      const length = (change.before?.length ?? 0) + (change.after?.length ?? 0);
      const fits = length <= MAX_SHOWN_CHARACTERS && (shown += length) <= MAX_SHOWN_IN_ALL;
      return fits ? change : { ...change, before: null, after: null };
    });
  return { files };
}

function changeOf(
  path: string,
  beforeText: string | undefined,
  afterText: string | undefined,
): FileChange {
  const [before, after] = [beforeText, afterText].map((text) => meaningOf(path, text));
  const isSame = before !== undefined && isWrittenAlike(before, after);
  const edited = isSame ? 'rearranged' : 'changed';
  return {
    path,
    change: beforeText === undefined ? 'added' : afterText === undefined ? 'removed' : edited,
    points: pointsIn(path, objectOf(before), objectOf(after)),
    before: before === undefined ? (beforeText ?? '') : JSON.stringify(before, null, 2),
    after: after === undefined ? (afterText ?? '') : JSON.stringify(after, null, 2),
  };
}

function pointsIn(path: string, before: JsonObject, after: JsonObject): FileChange['points'] {
  if (isManifest(path)) {
    return settingPoints(before, after);
  }
  return isIn('automations', path) ? pointsOf(before, after) : [];
}

/** What the loader reads in a JSON file, less the states' positions. */
function meaningOf(path: string, text: string | undefined): Json | undefined {
  const value = /\.json$/i.test(path) ? valueIn(text) : undefined;
  for (const state of isIn('automations', path) ? statesOf(value ?? null) : []) {
    delete state.position;
  }
  return value;
}
