import { type Edge, MarkerType } from '@xyflow/react';
import type { Schemas } from '../../api/client.js';
import { isWithin } from '../document/json.js';
import { type Machine, type Point, STATES, TRANSITIONS } from '../document/machine.js';
import type { Editor } from '../editor-context.js';
import type { Finding } from '../forms/form-context.js';
import type { TransitionEdge } from './edge.js';
import { NODE, TRIGGER, triggerPlace } from './layout.js';
import type { Light, StateNode, TriggerNode } from './nodes.js';
import type { Route } from './routes.js';
import { lookOfState, titleOfState, titleOfTriggers } from './words.js';

export type CanvasNode = StateNode | TriggerNode;
export type CanvasEdge = TransitionEdge | Edge;

export const TRIGGER_ID = 'trigger';

const ARROW = {
  type: MarkerType.ArrowClosed,
  width: 26,
  height: 26,
  color: 'context-stroke',
  markerUnits: 'userSpaceOnUse',
};

/** An id is a letter and the place in the file, since names may be the same while one is edited. */
export function indexOf(id: string): number | undefined {
  return /^[st]\d+$/.test(id) ? Number(id.slice(1)) : undefined;
}

export interface Scene {
  editor: Editor;
  machine: Machine;
  positions: Point[];
  walk: Schemas['Walk'] | undefined;
}

export function nodesOf({ editor, machine, positions, walk }: Scene): CanvasNode[] {
  const { guides } = editor.vocabulary;
  const findings = editor.findingsIn(editor.file);
  const initial = machine.states.find(({ kind }) => kind === 'initial');
  const isOfAPart = ({ path }: Finding): boolean =>
    /^workflow_definition\.(?:states|transitions)\[/.test(path);
  const trigger: TriggerNode = {
    id: TRIGGER_ID,
    type: 'trigger',
    position: triggerPlace(positions, initial),
    ...TRIGGER,
    measured: TRIGGER,
    draggable: false,
    selectable: false,
    focusable: false,
    data: {
      title: titleOfTriggers(machine, guides),
      // An empty canvas says what to do in its own words.
      findings:
        machine.states.length === 0 ? [] : findings.filter((finding) => !isOfAPart(finding)),
    },
  };

  const states = machine.states.map((state): StateNode => {
    const { index, name, kind } = state;
    // A transition to a missing state cannot be drawn, so its problem shows at its other end.
    const dangling = machine.transitions.filter(({ from, to }) =>
      from && to ? false : (from ?? to) === state,
    );
    const places = [[...STATES, index], ...dangling.map((one) => [...TRANSITIONS, one.index])];
    const own = findings.filter(({ path }) => places.some((place) => isWithin(path, place)));
    const look = lookOfState(state, guides);
    const light: Light =
      walk && (walk.state === name ? 'here' : walk.path.includes(name) ? 'passed' : 'unlit');
    return {
      id: `s${index}`,
      type: 'state',
      position: positions[index] ?? { x: 0, y: 0 },
      ...NODE,
      measured: NODE,
      selected: !walk && editor.selection.states.includes(index),
      ariaLabel: `State ${titleOfState(state)}`,
      data: {
        ...look,
        title: titleOfState(state),
        isEnd: kind === 'terminal',
        light,
        findings: own,
      },
    };
  });
  return [trigger, ...states];
}

export interface DrawnTransition {
  index: number;
  from: number;
  to: number;
  label: string;
  route: Route;
}

export function edgesOf(
  { editor, machine, walk }: Scene,
  drawn: DrawnTransition[],
  onInsert: (index: number) => void,
): CanvasEdge[] {
  const findings = editor.findingsIn(editor.file);
  const titles = machine.states.map(titleOfState);
  const initial = machine.states.filter(({ kind }) => kind === 'initial');
  const starts = initial.map(({ index }): Edge => ({
    id: `start${index}`,
    source: TRIGGER_ID,
    target: `s${index}`,
    selectable: false,
    focusable: false,
    ariaLabel: `It starts with ${titles[index] ?? ''}`,
    markerEnd: ARROW,
  }));
  const transitions = drawn.map(({ index, from, to, label, route }): TransitionEdge => ({
    id: `t${index}`,
    type: 'transition',
    source: `s${from}`,
    target: `s${to}`,
    selected: !walk && editor.selection.transitions.includes(index),
    ariaLabel: `From ${titles[from] ?? ''} to ${titles[to] ?? ''}: ${label}`,
    markerEnd: ARROW,
    data: {
      label,
      route,
      findings: findings.filter(({ path }) => isWithin(path, [...TRANSITIONS, index])),
      light: walk && (walk.transitions.includes(index) ? 'passed' : 'unlit'),
      onSelect() {
        editor.select({ states: [], transitions: [index] });
        editor.showTab('edit');
      },
      onInsert: () => onInsert(index),
    },
  }));
  return [...starts, ...transitions];
}
