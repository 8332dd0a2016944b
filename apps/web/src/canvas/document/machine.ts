import { parse } from './json-tree.js';
import {
  isObject,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  type Path,
  textOf,
  valueAt,
} from './json.js';

export const STATES: Path = ['workflow_definition', 'states'];
export const TRANSITIONS: Path = ['workflow_definition', 'transitions'];

export interface Point {
  x: number;
  y: number;
}

export interface State {
  index: number;
  name: string;
  kind: 'initial' | 'ordinary' | 'terminal';
  action: JsonObject | undefined;
  position: Point | undefined;
}

export interface Transition {
  index: number;
  /** Undefined where it names no state that exists. */
  from: State | undefined;
  to: State | undefined;
  condition: JsonObject | undefined;
}

/** An automation as far as it can be made out: a draft need not be valid. */
export interface Machine {
  value: JsonObject;
  states: State[];
  transitions: Transition[];
}

export function readMachine(text: string): Machine {
  return machineOf(parse(text));
}

export function machineOf(automation: Json | undefined): Machine {
  const states = listOf(valueAt(automation, STATES)).map(stateOf);
  const byName = new Map(states.toReversed().map((state) => [state.name, state]));
  const transitions = listOf(valueAt(automation, TRANSITIONS))
    .map(objectOf)
    .map(({ from_state, to_state, condition }, index) => ({
      index,
      from: byName.get(textOf(from_state)),
      to: byName.get(textOf(to_state)),
      condition: isObject(condition) ? condition : undefined,
    }));
  return { value: objectOf(automation), states, transitions };
}

function stateOf(state: Json, index: number): State {
  const { name, type, entry_action, position } = objectOf(state);
  const { x, y } = objectOf(position);
  return {
    index,
    name: textOf(name),
    kind: type === 'initial' || type === 'terminal' ? type : 'ordinary',
    action: isObject(entry_action) ? entry_action : undefined,
    position: typeof x === 'number' && typeof y === 'number' ? { x, y } : undefined,
  };
}

export interface Part {
  action: JsonObject;
  path: Path;
}

/** A state's actions in their order, with composites laid flat. */
export function partsOf({ index, action }: State): Part[] {
  const flatten = (one: Json | undefined, path: Path): Part[] => {
    if (!isObject(one)) {
      return [];
    }
    return one.type === 'composite'
      ? listOf(one.actions).flatMap((inner, at) => flatten(inner, [...path, 'actions', at]))
      : [{ action: one, path }];
  };
  return flatten(action, [...STATES, index, 'entry_action']);
}

/** The states from which a run can get to `state`. It is among them only if it lies on a loop. */
export function statesBefore({ transitions }: Machine, state: State): State[] {
  const sourcesOf = (target: State): State[] =>
    transitions.flatMap(({ from, to }) => (from && to === target ? [from] : []));
  const found = new Set(sourcesOf(state));
  // A set's iterator also visits what is added on the way.
  for (const earlier of found) {
    sourcesOf(earlier).forEach((source) => found.add(source));
  }
  return [...found];
}
