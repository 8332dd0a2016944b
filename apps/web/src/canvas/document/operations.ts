import { type ActionGuides, nextCondition } from './exits.js';
import { slugFrom } from './files.js';
import { copyOf, withItemAdded, withValue, withValueInEach } from './json-edit.js';
import { parse } from './json-tree.js';
import { freeName, type JsonObject, type Path, textOf } from './json.js';
import { type Machine, machineOf, type Point, type State, STATES, TRANSITIONS } from './machine.js';

// Each takes the text of an automation's file, and gives its new text.

/** States and transitions, by their places in the file. */
export interface Selection {
  states: number[];
  transitions: number[];
}

export interface NewState {
  name: string;
  action?: JsonObject;
  isEnd?: boolean;
}

const COPY_OFFSET = 40;
const END_NAMES = new Map([
  ['approve', 'approved'],
  ['reject', 'rejected'],
]);

/** By the states' indexes. Those that are where they should be are left alone. */
export function withPositions(text: string, positions: (Point | undefined)[]): string {
  const changed = read(text).states.map(({ index, position }) => {
    const wanted = positions[index];
    const place = wanted && { x: Math.round(wanted.x), y: Math.round(wanted.y) };
    return place?.x === position?.x && place?.y === position?.y ? undefined : place;
  });
  return withValueInEach(text, STATES, 'position', changed);
}

/** It becomes the last of the states, and the initial one if there is none. */
export function withState(text: string, { name, action, isEnd }: NewState, at: Point): string {
  const { states } = read(text);
  const hasInitial = states.some(({ kind }) => kind === 'initial');
  const type = isEnd ? 'terminal' : hasInitial ? undefined : 'initial';
  return withItemAdded(text, STATES, {
    name: freeName(
      name,
      states.map((state) => state.name),
    ),
    ...(type && { type }),
    ...(action && { entry_action: action }),
    position: { x: Math.round(at.x), y: Math.round(at.y) },
  });
}

/** It becomes the last of the transitions. */
export function withTransition(
  text: string,
  from: number,
  to: number,
  guides: ActionGuides,
): string {
  const machine = read(text);
  const [source, target] = [machine.states[from], machine.states[to]];
  if (!source || !target) {
    return text;
  }
  const condition = nextCondition(machine, source, guides);
  // What is tried after an "always" is never taken, so that one becomes "otherwise".
  const catchAlls = machine.transitions.filter(
    (one) => one.from === source && (one.condition?.type ?? 'automatic') === 'automatic',
  );
  const opened = (condition.type === 'threshold' ? catchAlls : []).reduce(
    (edited, { index }) =>
      withValue(edited, [...TRANSITIONS, index, 'condition', 'type'], 'fallback'),
    text,
  );
  return withItemAdded(opened, TRANSITIONS, {
    from_state: source.name,
    to_state: target.name,
    condition,
  });
}

/** A new state with a way to it. An end that follows an option is named after that option. */
export function withStateAfter(
  text: string,
  from: number,
  state: NewState,
  at: Point,
  guides: ActionGuides,
): string {
  const machine = read(text);
  const source = machine.states[from];
  const option =
    source && state.isEnd ? textOf(nextCondition(machine, source, guides).matches) : '';
  const name = END_NAMES.get(option) ?? (slugFrom(option, '_') || state.name);
  const added = withState(text, { ...state, name }, at);
  return withTransition(added, from, machine.states.length, guides);
}

/** The transition keeps its condition and leads to the new state, which leads on. */
export function withStateOn(
  text: string,
  transition: number,
  state: NewState,
  at: Point,
  guides: ActionGuides,
): string {
  const target = read(text).transitions[transition]?.to;
  const added = withState(text, state, at);
  const inserted = read(added).states.at(-1);
  if (!target || !inserted) {
    return text;
  }
  const redirected = withValue(added, [...TRANSITIONS, transition, 'to_state'], inserted.name);
  return withTransition(redirected, inserted.index, target.index, guides);
}

/** The copies come last, with the transitions that join them to each other. */
export function withCopies(text: string, indexes: number[]): string {
  const { states, transitions } = read(text);
  const taken = states.map(({ name }) => name);
  const names = new Map<State | undefined, string>();
  let edited = text;
  const copy = (
    list: Path,
    from: number,
    to: number,
    changes: Record<string, JsonObject[string] | undefined>,
  ): void => {
    edited = withItemAdded(edited, list, copyOf(text, [...list, from]) ?? {});
    for (const [key, value] of Object.entries(changes)) {
      edited = withValue(edited, [...list, to, key], value);
    }
  };

  for (const state of states.filter(({ index }) => indexes.includes(index))) {
    const name = freeName(state.name, taken);
    const { x, y } = state.position ?? { x: 0, y: 0 };
    copy(STATES, state.index, taken.length, {
      name,
      position: { x: x + COPY_OFFSET, y: y + COPY_OFFSET },
      ...(state.kind === 'initial' && { type: undefined }),
    });
    taken.push(name);
    names.set(state, name);
  }
  const joining = transitions.filter(({ from, to }) => names.has(from) && names.has(to));
  for (const [count, { index, from, to }] of joining.entries()) {
    copy(TRANSITIONS, index, transitions.length + count, {
      from_state: names.get(from),
      to_state: names.get(to),
    });
  }
  return edited;
}

/** A state goes with the transitions from and to it. */
export function without(text: string, { states, transitions }: Selection): string {
  const goes = (state: State | undefined): boolean =>
    state !== undefined && states.includes(state.index);
  const gone = read(text).transitions.filter(
    ({ index, from, to }) => transitions.includes(index) || goes(from) || goes(to),
  );
  const places = [
    ...gone.map(({ index }) => [...TRANSITIONS, index]),
    ...states.toSorted((a, b) => a - b).map((index) => [...STATES, index]),
  ];
  // From the end, so that the indexes of the others stay.
  return places.reduceRight((edited, place) => withValue(edited, place, undefined), text);
}

/** Only one state is initial, so another that was becomes an ordinary one. */
export function withKind(text: string, index: number, kind: State['kind']): string {
  const displaced = read(text).states.filter(
    (state) => kind === 'initial' && state.kind === 'initial' && state.index !== index,
  );
  const cleared = displaced.reduce(
    (edited, state) => withValue(edited, [...STATES, state.index, 'type'], undefined),
    text,
  );
  return withValue(cleared, [...STATES, index, 'type'], kind === 'ordinary' ? undefined : kind);
}

export function withStateRenamed(text: string, index: number, name: string): string {
  const ends = read(text).transitions.flatMap(({ index: at, from, to }) => [
    ...(from?.index === index ? [[...TRANSITIONS, at, 'from_state']] : []),
    ...(to?.index === index ? [[...TRANSITIONS, at, 'to_state']] : []),
  ]);
  return [[...STATES, index, 'name'], ...ends].reduce(
    (edited, place) => withValue(edited, place, name),
    text,
  );
}

function read(text: string): Machine {
  return machineOf(parse(text));
}
