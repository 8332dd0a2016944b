import { asText, type Json, type JsonObject } from '#machine/json';
import { objectOf, statesOf, transitionsOf } from './written.js';

/** New names by old ones. A state counts as renamed if it keeps its place and its kind of action. */
export function renamesBetween(before: JsonObject, after: JsonObject): Map<string, string> {
  const [old, now] = [statesOf(before), statesOf(after)];
  const namesOf = (states: JsonObject[]): Set<unknown> => new Set(states.map(({ name }) => name));
  const [oldNames, newNames] = [namesOf(old), namesOf(now)];
  const kindOf = ({ entry_action }: JsonObject): string => asText(objectOf(entry_action).type);
  return new Map(
    old.flatMap((state, index): [string, string][] => {
      const heir = now[index];
      const isRenamed =
        heir &&
        !newNames.has(state.name) &&
        !oldNames.has(heir.name) &&
        kindOf(state) === kindOf(heir);
      return isRenamed ? [[asText(state.name), asText(heir.name)]] : [];
    }),
  );
}

export function withRenames(automation: JsonObject, renames: Map<string, string>): JsonObject {
  const renamed = (name: Json | undefined): Json => renames.get(asText(name)) ?? name ?? null;
  if (renames.size === 0) {
    return automation;
  }
  const states = statesOf(automation).map((state) => ({ ...state, name: renamed(state.name) }));
  const transitions = transitionsOf(automation).map((transition) => ({
    ...transition,
    from_state: renamed(transition.from_state),
    to_state: renamed(transition.to_state),
  }));
  return { ...automation, workflow_definition: { states, transitions } };
}
