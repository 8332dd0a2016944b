import { type ActionGuides, nextCondition, onlyTarget } from './exits.js';
import { slugFrom } from './files.js';
import {
  sourcesOf,
  withItemAdded,
  withItemsAdded,
  withoutItems,
  withValue,
  withValueInEach,
} from './json-edit.js';
import { Verbatim } from './json-print.js';
import { freeName, type Json, type JsonObject, textOf } from './json.js';
import { type Point, readMachine, type State, STATES, TRANSITIONS } from './machine.js';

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
  const changed = readMachine(text).states.map(({ index, position }) => {
    const wanted = positions[index];
    const place = wanted && { x: Math.round(wanted.x), y: Math.round(wanted.y) };
    return place?.x === position?.x && place?.y === position?.y ? undefined : place;
  });
  return withValueInEach(text, STATES, 'position', changed);
}

/** It becomes the last of the states, and the initial one if there is none. */
export function withState(text: string, { name, action, isEnd }: NewState, at: Point): string {
  const { states } = readMachine(text);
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
  const machine = readMachine(text);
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
  const machine = readMachine(text);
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
  const target = readMachine(text).transitions[transition]?.to;
  const added = withState(text, state, at);
  const inserted = readMachine(added).states.at(-1);
  if (!target || !inserted) {
    return text;
  }
  const redirected = withValue(added, [...TRANSITIONS, transition, 'to_state'], inserted.name);
  return withTransition(redirected, inserted.index, target.index, guides);
}

/** The copies come last, with the transitions that join them to each other. */
export function withCopies(text: string, indexes: number[]): string {
  const { states, transitions } = readMachine(text);
  const taken = states.map(({ name }) => name);
  const names = new Map<State | undefined, string>();
  const [stateSources, transitionSources] = [sourcesOf(text, STATES), sourcesOf(text, TRANSITIONS)];

  const stateCopies = states
    .filter(({ index }) => indexes.includes(index))
    .map((state) => {
      const name = freeName(state.name, taken);
      const { x, y } = state.position ?? { x: 0, y: 0 };
      taken.push(name);
      names.set(state, name);
      return changedCopy(stateSources[state.index], {
        name,
        position: { x: x + COPY_OFFSET, y: y + COPY_OFFSET },
        ...(state.kind === 'initial' && { type: undefined }),
      });
    });
  const transitionCopies = transitions
    .filter(({ from, to }) => names.has(from) && names.has(to))
    .map(({ index, from, to }) =>
      changedCopy(transitionSources[index], {
        from_state: names.get(from),
        to_state: names.get(to),
      }),
    );
  return withItemsAdded(withItemsAdded(text, STATES, stateCopies), TRANSITIONS, transitionCopies);
}

function changedCopy(source = '{}', changes: Record<string, Json | undefined>): Verbatim {
  return new Verbatim(
    Object.entries(changes).reduce(
      (edited, [key, value]) => withValue(edited, [key], value),
      source,
    ),
  );
}

/**
 * A state goes with the transitions from and to it. But if it goes alone and only led on, the ways
 * into it take over its target, which is the reverse of inserting it.
 */
export function without(text: string, selection: Selection, guides: ActionGuides): string {
  const { states, transitions } = selection;
  const rejoined = withGapClosed(text, selection, guides);
  const goes = (state: State | undefined): boolean =>
    state !== undefined && states.includes(state.index);
  const gone = readMachine(rejoined)
    .transitions.filter(
      ({ index, from, to }) => transitions.includes(index) || goes(from) || goes(to),
    )
    .map(({ index }) => index);
  return withoutItems(withoutItems(rejoined, TRANSITIONS, gone), STATES, states);
}

function withGapClosed(text: string, selection: Selection, guides: ActionGuides): string {
  const machine = readMachine(text);
  const [state, ...others] = selection.states.map((index) => machine.states[index]);
  const target = state && others.length === 0 ? onlyTarget(machine, state, guides) : undefined;
  if (!target) {
    return text;
  }
  const targets = machine.transitions.map(({ from, to }) =>
    to === state && from !== target ? target.name : undefined,
  );
  return withValueInEach(text, TRANSITIONS, 'to_state', targets);
}

/** Only one state is initial, so another that was becomes an ordinary one. */
export function withKind(text: string, index: number, kind: State['kind']): string {
  const displaced = readMachine(text).states.filter(
    (state) => kind === 'initial' && state.kind === 'initial' && state.index !== index,
  );
  const cleared = displaced.reduce(
    (edited, state) => withValue(edited, [...STATES, state.index, 'type'], undefined),
    text,
  );
  return withValue(cleared, [...STATES, index, 'type'], kind === 'ordinary' ? undefined : kind);
}

export function withStateRenamed(text: string, index: number, name: string): string {
  const ends = readMachine(text).transitions.flatMap(({ index: at, from, to }) => [
    ...(from?.index === index ? [[...TRANSITIONS, at, 'from_state']] : []),
    ...(to?.index === index ? [[...TRANSITIONS, at, 'to_state']] : []),
  ]);
  return [[...STATES, index, 'name'], ...ends].reduce(
    (edited, place) => withValue(edited, place, name),
    text,
  );
}
