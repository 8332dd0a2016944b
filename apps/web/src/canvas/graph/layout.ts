import { graphlib, layout } from '@dagrejs/dagre';
import type { Machine, Point, State } from '../document/machine.js';

// A position is the top left corner of a state's box.
export const NODE = { width: 220, height: 72 };
export const TRIGGER = { width: 180, height: 36 };
export const RANK = NODE.height + 88;

const COLUMN = NODE.width + 40;
/** Laying out more would hold up the page. */
const MAX_TRANSITIONS_LAID_OUT = 250;
const GRID_COLUMNS = 8;

/** Where each state is shown: where the file says, or else where there is room. */
export function positionsOf(machine: Machine): Point[] {
  const { states, transitions } = machine;
  const places = states.map(({ position }) => position);
  if (places.filter(Boolean).length * 2 < states.length) {
    return tidyPositions(machine);
  }
  return states.map((state) => {
    const placed = places.filter((place) => place !== undefined);
    const before = transitions.find(
      ({ from, to }) => to === state && from && places[from.index],
    )?.from;
    return (places[state.index] ??= freePlace(placed, before && places[before.index]));
  });
}

export function tidyPositions({ states, transitions }: Machine): Point[] {
  if (transitions.length > MAX_TRANSITIONS_LAID_OUT) {
    return states.map(({ index }) => ({
      x: (index % GRID_COLUMNS) * COLUMN,
      y: Math.floor(index / GRID_COLUMNS) * RANK,
    }));
  }
  const idOf = ({ index }: State): string => `s${index}`;
  const boxes = states.map(() => ({ ...NODE, x: 0, y: 0 }));
  const graph = new graphlib.Graph({ multigraph: true }).setGraph({
    nodesep: 40,
    edgesep: 16,
    ranksep: 64,
  });
  // Loops are broken in the order of the nodes, so the initial one comes first and stays on top.
  for (const state of states.toSorted(
    (a, b) => Number(b.kind === 'initial') - Number(a.kind === 'initial'),
  )) {
    graph.setNode(idOf(state), boxes[state.index]);
  }
  for (const { from, to } of transitions) {
    if (from && to && from !== to) {
      // Room for a label of any text, so that editing one moves nothing.
      graph.setEdge(idOf(from), idOf(to), { width: 110, height: 24, labelpos: 'c' });
    }
  }
  layout(graph);
  return boxes.map(({ x, y }) => ({
    x: Math.round(x - NODE.width / 2),
    y: Math.round(y - NODE.height / 2),
  }));
}

/** Below `above`, or else below all, and as near to straight below as there is room. */
export function freePlace(taken: Point[], above?: Point): Point {
  const lowest = taken.reduce<Point | undefined>(
    (low, one) => (low && low.y >= one.y ? low : one),
    undefined,
  );
  const anchor = above ?? lowest;
  if (!anchor) {
    return { x: 0, y: 0 };
  }
  for (let step = 0; ; step += 1) {
    const columns = Math.ceil(step / 2) * (step % 2 === 1 ? 1 : -1);
    const place = { x: anchor.x + columns * COLUMN, y: anchor.y + RANK };
    if (
      !taken.some(
        ({ x, y }) => Math.abs(x - place.x) < COLUMN && Math.abs(y - place.y) < RANK / 1.5,
      )
    ) {
      return place;
    }
  }
}

/** A place between two states. What lies below moves down if there is no room. */
export function roomBetween(
  positions: Point[],
  from: Point,
  to: Point,
): { positions: Point[]; place: Point } {
  const needsRoom = to.y > from.y && to.y - from.y < 2 * RANK;
  const moved = positions.map(({ x, y }) => ({
    x,
    y: needsRoom && y > from.y + NODE.height ? y + RANK : y,
  }));
  return {
    positions: moved,
    place: freePlace(moved, { x: to.y > from.y ? to.x : from.x, y: from.y }),
  };
}

/** Above the initial state, or above all where there is none. */
export function triggerPlace(positions: Point[], initial: State | undefined): Point {
  const top = positions.reduce(
    (best, one) => (one.y < best.y ? one : best),
    positions[0] ?? { x: 0, y: 0 },
  );
  const { x, y } = (initial && positions[initial.index]) ?? top;
  return { x: x + (NODE.width - TRIGGER.width) / 2, y: y - TRIGGER.height - 44 };
}
