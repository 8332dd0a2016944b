import { asText, type Json, type JsonObject } from '#machine/json';
import { guideOf, labelOf } from './outline.js';
import { renamesBetween, withRenames } from './renames.js';
import type { FileChange } from './views.js';
import {
  actionsOf,
  isWrittenAlike,
  objectOf,
  objectsOf,
  statesOf,
  transitionsOf,
} from './written.js';

type Point = FileChange['points'][number];
type Concern = (state: Json | undefined) => boolean;

/** How two versions of an automation differ, in words. */
export function pointsOf(published: JsonObject, after: JsonObject): Point[] {
  const renames = renamesBetween(published, after);
  const before = withRenames(published, renames);
  const isKept = statesOf(before).length > 0 && statesOf(after).length > 0;
  const deciding = [...statesOf(before), ...statesOf(after)]
    .filter(asksForDecision)
    .map(({ name }) => name);
  // In a new automation everything is new, and marks would say nothing.
  const concerns: Concern = (state) => isKept && deciding.includes(state);
  const triggersOf = (one: JsonObject): unknown => [
    one.trigger_type,
    one.trigger_config,
    one.triggers,
  ];
  const initialOf = (one: JsonObject): string =>
    asText(statesOf(one).find(({ type }) => type === 'initial')?.name);

  const overall = [
    !isWrittenAlike(triggersOf(before), triggersOf(after)) &&
      point('How it starts changes.', false),
    initialOf(before) !== initialOf(after) &&
      point(
        `It begins with "${initialOf(after)}" in place of "${initialOf(before)}".`,
        deciding.length > 0,
      ),
  ];
  return [
    ...(isKept ? overall.filter((one) => one !== false) : []),
    ...[...renames].map(([old, now]) => point(`The state "${old}" is now called "${now}".`, false)),
    ...statePoints(before, after, concerns),
    ...waysOnlyIn(before, after, 'is removed', concerns),
    ...waysOnlyIn(after, before, 'is new', concerns),
    ...orderPoints(before, after, concerns),
  ];
}

/** A default holds in every installation that has no value of its own, so it can move a limit. */
export function settingPoints(before: JsonObject, after: JsonObject): Point[] {
  const defaultsOf = ({ settings_schema }: JsonObject): Map<string, Json | undefined> =>
    new Map(objectsOf(settings_schema).map((setting) => [asText(setting.key), setting.default]));
  const [old, now] = [defaultsOf(before), defaultsOf(after)];
  const shown = (value: Json | undefined): string => asText(value) || 'none';
  return [...new Set([...now.keys(), ...old.keys()])].flatMap((key) => {
    if (old.has(key) !== now.has(key)) {
      return [point(`The setting "${key}" is ${now.has(key) ? 'new' : 'removed'}.`, false)];
    }
    const text =
      `The default of "${key}" goes from ${shown(old.get(key))} to ${shown(now.get(key))}. ` +
      'An installation with no value of its own follows it.';
    return isWrittenAlike(old.get(key), now.get(key)) ? [] : [point(text, false)];
  });
}

function statePoints(before: JsonObject, after: JsonObject, concerns: Concern): Point[] {
  const byName = (automation: JsonObject): Map<string, JsonObject> =>
    new Map(statesOf(automation).map((state) => [asText(state.name), state]));
  const [old, now] = [byName(before), byName(after)];
  return [...new Set([...now.keys(), ...old.keys()])].flatMap((name) => {
    const verb = whatBefalls(old.get(name), now.get(name));
    return verb === undefined ? [] : [point(`The state "${name}" ${verb}.`, concerns(name))];
  });
}

function whatBefalls(
  before: JsonObject | undefined,
  after: JsonObject | undefined,
): string | undefined {
  if (!before || !after) {
    return after ? 'is new' : 'is removed';
  }
  const differing = (one: JsonObject, other: JsonObject): string[] =>
    Object.keys({ ...one, ...other }).filter((key) => !isWrittenAlike(one[key], other[key]));
  const keys = differing(before, after).flatMap((key) =>
    key === 'entry_action'
      ? differing(objectOf(before[key]), objectOf(after[key])).map((field) =>
          labelOfField(objectOf(after[key]), field),
        )
      : [key],
  );
  return keys.length > 0
    ? `changes in ${[...new Set(keys)].join(', ').replaceAll('_', ' ')}`
    : undefined;
}

/** As its form calls it. */
function labelOfField(action: JsonObject, key: string): string {
  const { fields, more } = guideOf(action) ?? {};
  const label = new Map(Object.entries({ ...fields, ...more })).get(key)?.label;
  return label === undefined ? key : `"${label}"`;
}

function waysOnlyIn(one: JsonObject, other: JsonObject, verb: string, concerns: Concern): Point[] {
  const others = new Set(transitionsOf(other).map(asText));
  return transitionsOf(one)
    .filter((transition) => !others.has(asText(transition)))
    .map(({ from_state: from, to_state: to, condition }) => {
      const when = labelOf(condition) ?? (condition ? 'not complete' : 'always');
      return point(
        `The way from "${asText(from)}" to "${asText(to)}" (${when}) ${verb}.`,
        concerns(from) || concerns(to),
      );
    });
}

/** The first way out that matches is taken, so their order alone can pass a decision by. */
function orderPoints(before: JsonObject, after: JsonObject, concerns: Concern): Point[] {
  return statesOf(after).flatMap(({ name }) => {
    const [old = [], now = []] = [before, after].map((one) =>
      transitionsOf(one).filter(({ from_state }) => from_state === name),
    );
    const alsoIn = (ways: JsonObject[], others: JsonObject[]): string[] => {
      const known = new Set(others.map(asText));
      return ways.map(asText).filter((way) => known.has(way));
    };
    const isConcerned = concerns(name) || now.some(({ to_state }) => concerns(to_state));
    return isWrittenAlike(alsoIn(old, now), alsoIn(now, old))
      ? []
      : [point(`The ways out of "${asText(name)}" are tried in another order.`, isConcerned)];
  });
}

function asksForDecision({ entry_action }: JsonObject): boolean {
  return actionsOf(entry_action).some(({ type }) => type === 'request_decision');
}

function point(text: string, concernsDecision: boolean): Point {
  return { text, concerns_decision: concernsDecision };
}
