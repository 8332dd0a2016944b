import { isDeepStrictEqual } from 'node:util';
import { valueIn } from '#bundles/json/value';
import { isIn } from '#bundles/layout';
import { asText, type Json, type JsonObject } from '#machine/json';
import type { Texts } from './load.js';
import { labelOf } from './outline.js';
import type { FileChange } from './views.js';
import { actionsOf, objectOf, statesOf, transitionsOf } from './written.js';

type Point = FileChange['points'][number];

const MAX_SHOWN_CHARACTERS = 100_000;
const MAX_SHOWN_IN_ALL = 1_000_000;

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
  const isSame = before !== undefined && isDeepStrictEqual(before, after);
  const edited = isSame ? 'rearranged' : 'changed';
  return {
    path,
    change: beforeText === undefined ? 'added' : afterText === undefined ? 'removed' : edited,
    points: isIn('automations', path) ? pointsOf(objectOf(before), objectOf(after)) : [],
    before: before === undefined ? (beforeText ?? '') : JSON.stringify(before, null, 2),
    after: after === undefined ? (afterText ?? '') : JSON.stringify(after, null, 2),
  };
}

/** What the loader reads in a JSON file, less the states' positions. */
function meaningOf(path: string, text: string | undefined): Json | undefined {
  const value = /\.json$/i.test(path) ? valueIn(text) : undefined;
  for (const state of isIn('automations', path) ? statesOf(value ?? null) : []) {
    delete state.position;
  }
  return value;
}

function pointsOf(before: JsonObject, after: JsonObject): Point[] {
  const triggersOf = ({ trigger_type, trigger_config, triggers }: JsonObject): unknown => [
    trigger_type,
    trigger_config,
    triggers,
  ];
  const isKept = statesOf(before).length > 0 && statesOf(after).length > 0;
  const startsOtherwise = isKept && !isDeepStrictEqual(triggersOf(before), triggersOf(after));
  return [
    ...(startsOtherwise ? [{ text: 'How it starts changes.', concerns_decision: false }] : []),
    ...statePoints(before, after),
    ...transitionPoints(before, after),
  ];
}

function statePoints(before: JsonObject, after: JsonObject): Point[] {
  const byName = (automation: JsonObject): Map<string, JsonObject> =>
    new Map(statesOf(automation).map((state) => [asText(state.name), state]));
  const [old, now] = [byName(before), byName(after)];
  return [...new Set([...now.keys(), ...old.keys()])]
    .filter((name) => !isDeepStrictEqual(old.get(name), now.get(name)))
    .map((name) => {
      const verb = whatBefalls(old.get(name), now.get(name));
      const [asked, asks] = [decisionsOf(old.get(name)), decisionsOf(now.get(name))];
      return {
        text: `The state "${name}" ${verb}.`,
        concerns_decision: asked.length > 0 && !isDeepStrictEqual(asked, asks),
      };
    });
}

function whatBefalls(before: JsonObject | undefined, after: JsonObject | undefined): string {
  if (!before || !after) {
    return after ? 'is new' : 'is removed';
  }
  const differing = (one: JsonObject, other: JsonObject): string[] =>
    Object.keys({ ...one, ...other }).filter((key) => !isDeepStrictEqual(one[key], other[key]));
  const keys = differing(before, after).flatMap((key) =>
    key === 'entry_action' ? differing(objectOf(before[key]), objectOf(after[key])) : [key],
  );
  return `changes in ${[...new Set(keys)].join(', ').replaceAll('_', ' ')}`;
}

function transitionPoints(before: JsonObject, after: JsonObject): Point[] {
  const deciding = statesOf(before)
    .filter((state) => decisionsOf(state).length > 0)
    .map(({ name }) => name);
  const onlyIn = (one: JsonObject, other: JsonObject, verb: string): Point[] => {
    const others = transitionsOf(other);
    return transitionsOf(one)
      .filter((transition) => !others.some((same) => isDeepStrictEqual(same, transition)))
      .map(({ from_state: from, to_state: to, condition }) => ({
        text: `The way from "${asText(from)}" to "${asText(to)}" (${labelOf(condition) ?? 'always'}) ${verb}.`,
        concerns_decision: deciding.includes(from) || deciding.includes(to),
      }));
  };
  return [...onlyIn(before, after, 'is removed'), ...onlyIn(after, before, 'is new')];
}

function decisionsOf(state: JsonObject | undefined): JsonObject[] {
  return actionsOf(state?.entry_action).filter(({ type }) => type === 'request_decision');
}
