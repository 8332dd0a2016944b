import { asText, type Json, type JsonObject } from '#machine/json';
import { Gates } from './gates.js';
import { guideOf, labelOf } from './outline.js';
import { renamesBetween, withRenames } from './renames.js';
import type { FileChange } from './views.js';
import { isWrittenAlike, objectOf, objectsOf, statesOf, transitionsOf } from './written.js';

type Point = FileChange['points'][number];
type Concern = (state: Json | undefined) => boolean;

/** How two versions of an automation differ, in words. */
export function pointsOf(published: JsonObject, after: JsonObject): Point[] {
  const renames = renamesBetween(published, after);
  const before = withRenames(published, renames);
  const isKept = statesOf(before).length > 0 && statesOf(after).length > 0;
  const [old, now] = [new Gates(before), new Gates(after)];
  // In a new automation everything is new, and marks would say nothing.
  const concerns: Concern = (state) =>
    isKept && [old, now].some((gates) => gates.isGate(asText(state)));
  const isDecision: Concern = (state) =>
    isKept && [old, now].some(({ deciding }) => deciding.has(asText(state)));
  const concernsWay = ({ from_state: from, to_state: to }: JsonObject): boolean =>
    concerns(from) ||
    isDecision(to) ||
    (isKept && old.decisionsFrom(asText(from)) !== now.decisionsFrom(asText(from)));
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
        old.deciding.size + now.deciding.size > 0,
      ),
    before.slug !== after.slug &&
      point(
        'Its slug changes, which makes it another automation, with new addresses and no past runs.',
        false,
      ),
  ];
  return [
    ...(isKept ? overall.filter((one) => one !== false) : []),
    ...[...renames].map(([from, to]) => point(`The state "${from}" is now called "${to}".`, false)),
    ...statePoints(before, after, concerns),
    ...waysOnlyIn(before, after, 'is removed', concernsWay),
    ...waysOnlyIn(after, before, 'is new', concernsWay),
    ...orderPoints(before, after, concerns),
  ];
}

/** A default holds in every installation that has no value of its own, so it can move a limit. */
export function settingPoints(
  before: JsonObject,
  after: JsonObject,
  automations: JsonObject[],
): Point[] {
  const gates = automations.map((automation) => new Gates(automation).text).join();
  const decisive = new Set(gates.match(/(?<=settings\.)[\w-]+/g));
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
    return isWrittenAlike(old.get(key), now.get(key)) ? [] : [point(text, decisive.has(key))];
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

function waysOnlyIn(
  one: JsonObject,
  other: JsonObject,
  verb: string,
  concerns: (way: JsonObject) => boolean,
): Point[] {
  const others = new Set(transitionsOf(other).map(asText));
  return transitionsOf(one)
    .filter((transition) => !others.has(asText(transition)))
    .map((way) => {
      const { from_state: from, to_state: to, condition } = way;
      const when = labelOf(condition) ?? (condition ? 'not complete' : 'always');
      return point(
        `The way from "${asText(from)}" to "${asText(to)}" (${when}) ${verb}.`,
        concerns(way),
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
    return isWrittenAlike(alsoIn(old, now), alsoIn(now, old))
      ? []
      : [point(`The ways out of "${asText(name)}" are tried in another order.`, concerns(name))];
  });
}

function point(text: string, concernsDecision: boolean): Point {
  return { text, concerns_decision: concernsDecision };
}
