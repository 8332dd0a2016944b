import { useMemo, useRef, useState } from 'react';
import type { TextEdit } from './document/json-edit.js';
import { type Machine, machineOf, type Point } from './document/machine.js';
import {
  type NewState,
  withCopies,
  withKind,
  without,
  withPositions,
  withState,
  withStateAfter,
  withStateOn,
  withTransition,
} from './document/operations.js';
import { type Editor, NOTHING } from './editor-context.js';
import { freePlace, positionsOf, roomBetween, tidyPositions } from './graph/layout.js';

/** Where a new state goes: after a state, on a transition, or by itself. */
export interface Placement {
  after?: number;
  on?: number;
  at?: Point;
}

/** What can be done to the automation on the canvas, by mouse, menu or keyboard. */
export interface Commands {
  positions: Point[];
  /** Set while a new state's kind is being chosen. */
  adding: Placement | undefined;
  /** With no placement, it goes by what is selected. */
  beginAdding: (placement?: Placement) => void;
  finishAdding: (state?: NewState) => void;
  /** A new state whose form is to take the focus. */
  unfilled: number | undefined;
  beginFilling: () => void;
  connect: (from: number, to: number) => void;
  startWith: (state: number) => void;
  move: (positions: Point[]) => void;
  tidy: () => void;
  duplicate: () => void;
  remove: () => void;
  selectAll: () => void;
}

export function useCommands(editor: Editor, onRearranged: () => void): Commands {
  const { selection, select, edit, showTab } = editor;
  const machine = editor.machine ?? machineOf({});
  const { states, transitions } = machine;
  const guides = editor.vocabulary.guides.action;
  const { jumps } = editor.draft;
  const [begun, setBegun] = useState<Placement & { jumps: number }>();
  // After a colleague's change, its indexes may be those of other states.
  const adding = begun?.jumps === jumps ? begun : undefined;
  const setAdding = (placement: Placement | undefined): void =>
    setBegun(placement && { ...placement, jumps });
  const opener = useRef<Element>(null);
  const [unfilled, setUnfilled] = useState<number>();
  const positions = useMemo(() => positionsOf(machine), [outlineOf(machine)]);

  /** First writes down where the states are shown, so that the change moves none of them. */
  const reshape = (change: TextEdit, places = positions): void =>
    edit((text) => change(withPositions(text, places)));

  function add(state: NewState, { after, on, at }: Placement): void {
    const { from, to } = transitions[on ?? -1] ?? {};
    const [start, end] = [positions[from?.index ?? -1], positions[to?.index ?? -1]];
    if (on !== undefined && start && end) {
      const room = roomBetween(positions, start, end);
      reshape((text) => withStateOn(text, on, state, room.place, guides), room.positions);
      return;
    }
    // One that is joined to nothing goes below the latest state that can lead on.
    const above = after ?? states.findLastIndex(({ kind }) => kind !== 'terminal');
    const place = at ?? freePlace(positions, positions[above]);
    reshape((text) =>
      after === undefined
        ? withState(text, state, place)
        : withStateAfter(text, after, state, place, guides),
    );
  }

  return {
    positions,
    adding,
    unfilled,
    beginFilling: () => setUnfilled(undefined),
    beginAdding(placement) {
      const [after] = selection.states.filter(
        (index) => states[index] && states[index].kind !== 'terminal',
      );
      const [on] = selection.transitions;
      opener.current = document.activeElement;
      setAdding(
        placement ??
          (selection.states.length + selection.transitions.length === 1 ? { after, on } : {}),
      );
    },
    finishAdding(state) {
      if (state && adding) {
        add(state, adding);
        select({ ...NOTHING, states: [states.length] });
        showTab('edit');
        setUnfilled(state.action && states.length);
      }
      if (!state?.action && opener.current instanceof HTMLElement) {
        opener.current.focus();
      }
      setAdding(undefined);
    },
    connect(from, to) {
      reshape((text) => withTransition(text, from, to, guides));
      select({ ...NOTHING, transitions: [transitions.length] });
      showTab('edit');
    },
    startWith: (state) => reshape((text) => withKind(text, state, 'initial')),
    move: (places) =>
      edit((text) => withPositions(text, places), `move ${selection.states.join()}`),
    tidy() {
      edit((text) => withPositions(text, tidyPositions(machine)));
      onRearranged();
    },
    duplicate() {
      if (selection.states.length > 0) {
        reshape((text) => withCopies(text, selection.states));
        select({ ...NOTHING, states: selection.states.map((_state, at) => states.length + at) });
      }
    },
    remove() {
      if (selection.states.length + selection.transitions.length > 0) {
        reshape((text) => without(text, selection, guides));
        select(NOTHING);
      }
    },
    selectAll: () => select({ ...NOTHING, states: states.map(({ index }) => index) }),
  };
}

/** All that the layout depends on. */
function outlineOf({ states, transitions }: Machine): string {
  return JSON.stringify([
    states.map(({ kind, position }) => [kind, position]),
    transitions.map(({ from, to }) => [from?.index, to?.index]),
  ]);
}
