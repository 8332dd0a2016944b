import type { Point } from '../document/machine.js';
import {
  below,
  type Box,
  type Curve,
  holds,
  mix,
  overlap,
  piecesBetween,
  samplesOf,
} from './geometry.js';
import { NODE } from './layout.js';

export interface Connection {
  /** The positions of the two states. */
  from: Point;
  to: Point;
  label: string;
}

export interface Route {
  path: string;
  /** The middle of its label. */
  via: Point;
}

/** Where a label is: a share of the way along, and from there to the side and down. */
interface Shift {
  along: number;
  sideways: number;
  lift: number;
}

interface Candidate {
  via: Point;
  curves: Curve[];
  /** Around its label, and around each piece of its line. */
  box: Box;
  line: Box[];
  /** Whatever the other edges do. */
  cost: number;
}

export const MAX_LABEL_WIDTH = 170;

const LABEL_HEIGHT = 24;
const SIDEWAYS = [0, 45, -45, 90, -90, 140, -140, 190, -190, 250, -250, 330, -330, 420, -420];
const ALONG = [0.5, 0.35, 0.65, 0.2, 0.8];
const LIFTS = [0, -14, 14, -28, 28];
const NO_SHIFT = { along: 0.5, sideways: 0, lift: 0 };
/** An edge that drops no more than this leads back. */
const MIN_DROP = 10;
/** The height within which an edge turns into a lane, which is less than lies between two rows. */
const TURN = 80;
const COSTS = { crossing: 200, coveredLabel: 900, labelOnLine: 150, offCentre: 120 };
/** Beyond this the search would make dragging stutter, so edges go straight. */
const MAX_SEARCHED = 4000;
const MAX_KEPT_APART = 40;

/** A curve for each edge that keeps clear of the states, with a label that keeps clear of the others. */
export function routesOf(connections: Connection[], states: Point[]): Route[] {
  const searches = connections.length * states.length <= MAX_SEARCHED;
  const boxes = (searches ? states : []).map(({ x, y }) => ({
    x: x - 6,
    y: y - 2,
    width: NODE.width + 12,
    height: NODE.height + 4,
  }));
  const candidates = connections.map((connection) => candidatesFor(connection, boxes));
  const rounds = connections.length <= MAX_KEPT_APART ? 3 : 1;
  const chosen: Candidate[] = [];
  // The first round places all. Each later one moves an edge in view of where the others are.
  for (let round = 0; round < rounds; round += 1) {
    for (const [index, own] of candidates.entries()) {
      const others = searches ? chosen.filter((_other, at) => at !== index) : [];
      chosen[index] = cheapest(own, (one) => costAmong(one, others, round > 0));
    }
  }
  return chosen.map(({ curves, via }) => ({ path: pathOf(curves), via }));
}

/** The cheapest first. With no boxes to keep clear of, there is only the straight one. */
function candidatesFor({ from, to, label }: Connection, boxes: Box[]): Candidate[] {
  const start = { x: from.x + NODE.width / 2, y: from.y + NODE.height };
  const end = { x: to.x + NODE.width / 2, y: to.y };
  const shifts = boxes.length > 0 ? shiftsBetween(start, end) : [NO_SHIFT];
  const candidates = shifts.map(({ along, sideways, lift }) => {
    const via = { x: mix(start.x, end.x, along) + sideways, y: mix(start.y, end.y, along) + lift };
    const curves = needsLane(start, via, end)
      ? laneThrough(start, via, end)
      : curvesThrough(start, via, end);
    const box = labelBox(via, label);
    const samples = samplesOf(curves);
    const crossings = samples.filter((point) => boxes.some((one) => holds(one, point)));
    const cost =
      Math.abs(sideways) +
      Math.abs(lift) +
      Math.abs(along - 0.5) * COSTS.offCentre +
      crossings.length * COSTS.crossing +
      boxes.filter((one) => overlap(one, box)).length * COSTS.coveredLabel;
    return { via, curves, box, line: piecesBetween(samples), cost };
  });
  return candidates.sort((one, other) => one.cost - other.cost);
}

/** A label that lies on another edge's line is taken for that edge's. */
function costAmong({ box, line }: Candidate, others: Candidate[], mindsLines: boolean): number {
  const covered = others.filter((other) => overlap(other.box, box));
  const mistaken = (mindsLines ? others : []).filter(
    (other) =>
      other.line.some((piece) => overlap(piece, box)) ||
      line.some((piece) => overlap(piece, other.box)),
  );
  return covered.length * COSTS.coveredLabel + mistaken.length * COSTS.labelOnLine;
}

function cheapest(sorted: Candidate[], furtherCost: (one: Candidate) => number): Candidate {
  return sorted.reduce(
    (best, one) => {
      const total = one.cost < best.total ? one.cost + furtherCost(one) : Infinity;
      return total < best.total ? { one, total } : best;
    },
    { one: sorted[0] as Candidate, total: Infinity },
  ).one;
}

function pathOf(curves: Curve[]): string {
  const written = (points: Point[]): string => points.map(({ x, y }) => `${x} ${y}`).join(' ');
  const start = curves.slice(0, 1).map(([first]) => first);
  return `M${written(start)} ${curves.map(([, ...rest]) => `C${written(rest)}`).join(' ')}`;
}

/** A flat edge has no room to turn, so its label stays between its ends and moves up or down. */
function shiftsBetween(start: Point, end: Point): Shift[] {
  const drop = end.y - start.y;
  const isFlat = drop > MIN_DROP && drop < TURN && Math.abs(end.x - start.x) > NODE.width;
  return ALONG.flatMap((along) =>
    isFlat
      ? LIFTS.map((lift) => ({ along, sideways: 0, lift }))
      : SIDEWAYS.map((sideways) => ({ along, sideways, lift: 0 })),
  );
}

function needsLane(start: Point, via: Point, end: Point): boolean {
  return (
    end.y - start.y <= MIN_DROP ||
    (via.y - start.y > TURN && end.y - via.y > TURN && !isBetween(start, via, end))
  );
}

function isBetween(start: Point, via: Point, end: Point): boolean {
  return (via.x - start.x) * (end.x - via.x) > 0;
}

function curvesThrough(start: Point, via: Point, end: Point): Curve[] {
  const drop = end.y - start.y;
  const reach = Math.min(Math.max(drop / 4, 14), 60);
  const nearer = Math.min(Math.abs(via.x - start.x), Math.abs(end.x - via.x));
  const pull = {
    x: isBetween(start, via, end) ? (Math.sign(end.x - start.x) * nearer) / 2 : 0,
    y: drop / 6,
  };
  return [
    [start, below(start, reach), { x: via.x - pull.x, y: via.y - pull.y }, via],
    [via, { x: via.x + pull.x, y: via.y + pull.y }, below(end, -reach), end],
  ];
}

/** Out to the side, straight past what lies between, and in again. One that leads back goes up the lane. */
function laneThrough(start: Point, { x }: Point, end: Point): Curve[] {
  const leadsDown = end.y - start.y > MIN_DROP;
  const inset = leadsDown ? TURN : -4;
  const bend = leadsDown ? TURN / 2 : -40;
  const [entry, exit] = [
    { x, y: start.y + inset },
    { x, y: end.y - inset },
  ];
  return [
    [start, below(start, Math.abs(bend)), below(entry, -bend), entry],
    [entry, entry, exit, exit],
    [exit, below(exit, bend), below(end, -Math.abs(bend)), end],
  ];
}

function labelBox({ x, y }: Point, label: string): Box {
  const width = Math.min(MAX_LABEL_WIDTH, label.length * 6 + 20);
  return { x: x - width / 2, y: y - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT };
}
