import { type ActionGuides, outcomesOf } from './exits.js';
import { withValue } from './json-edit.js';
import { type Json, listOf, objectOf, type Path, valueAt } from './json.js';
import { readMachine, TRANSITIONS } from './machine.js';

export interface RenamedOption {
  state: string;
  from: string;
  to: string;
}

/** The one option of a state that an edit has given another key, if that is what the edit did. */
export function optionRenamedBy(
  [before, after]: [string, string],
  index: number,
  guides: ActionGuides,
): RenamedOption | undefined {
  const [old, now] = [before, after].map((text) => readMachine(text).states[index]);
  if (!old || !now) {
    return undefined;
  }
  const [oldKeys, keys] = [outcomesOf(old, guides), outcomesOf(now, guides)];
  const [place = -1, other] = [...keys.keys()].filter((at) => keys[at] !== oldKeys[at]);
  const [from, to] = [oldKeys[place], keys[place]];
  const isOne = other === undefined && keys.length === oldKeys.length;
  return isOne && from && to && !keys.includes(from) && !oldKeys.includes(to)
    ? { state: now.name, from, to }
    : undefined;
}

/** So that the option keeps its ways out. */
export function withOptionRenamed(text: string, { state, from, to }: RenamedOption): string {
  const { value, transitions } = readMachine(text);
  return transitions
    .filter((transition) => transition.from?.name === state)
    .flatMap(({ index, condition }) => optionsIn(condition, [...TRANSITIONS, index, 'condition']))
    .filter((place) => valueAt(value, place) === from)
    .reduce((edited, place) => withValue(edited, place, to), text);
}

/** The places at which a condition names an option. */
function optionsIn(condition: Json | undefined, path: Path): Path[] {
  const { matches, conditions, condition: negated } = objectOf(condition);
  return [
    [...path, 'matches'],
    ...listOf(matches).map((_option, at) => [...path, 'matches', at]),
    ...listOf(conditions).flatMap((inner, at) => optionsIn(inner, [...path, 'conditions', at])),
    ...(negated === undefined ? [] : optionsIn(negated, [...path, 'condition'])),
  ];
}
