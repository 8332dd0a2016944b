import type { Point } from '../document/machine.js';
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

interface Box extends Point {
  width: number;
  height: number;
}

/** Where a label is: a share of the way along, and from there to the side and down. */
interface Shift {
  along: number;
  sideways: number;
  lift: number;
}

type Curve = [Point, Point, Point, Point];

export const MAX_LABEL_WIDTH = 170;

const LABEL_HEIGHT = 24;
const SIDEWAYS = [0, 45, -45, 90, -90, 140, -140, 190, -190, 250, -250, 330, -330, 420, -420];
const ALONG = [0.5, 0.35, 0.65];
const LIFTS = [0, -14, 14, -28, 28];
const NO_SHIFT = { along: 0.5, sideways: 0, lift: 0 };
/** An edge that drops no more than this leads back. */
const MIN_DROP = 10;
const SAMPLES = [0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85];
/** The height within which an edge turns into a lane, which is less than lies between two rows. */
const TURN = 80;
const COSTS = { crossing: 200, coveredLabel: 900, offCentre: 120 };
/** Beyond this the search would make dragging stutter, so edges go straight. */
const MAX_SEARCHED = 4000;

/** A curve for each edge that keeps clear of the states, with a label that keeps clear of the others. */
export function routesOf(connections: Connection[], states: Point[]): Route[] {
  const boxes = states.map(({ x, y }) => ({
    x: x - 6,
    y: y - 2,
    width: NODE.width + 12,
    height: NODE.height + 4,
  }));
  const searches = connections.length * states.length <= MAX_SEARCHED;
  const labels: Box[] = [];

  return connections.map(({ from, to, label }) => {
    const start = { x: from.x + NODE.width / 2, y: from.y + NODE.height };
    const end = { x: to.x + NODE.width / 2, y: to.y };
    const candidates = (searches ? shiftsBetween(start, end) : [NO_SHIFT]).map((shift) => {
      const { along, sideways, lift } = shift;
      const via = {
        x: mix(start.x, end.x, along) + sideways,
        y: mix(start.y, end.y, along) + lift,
      };
      const curves = needsLane(start, via, end)
        ? laneThrough(start, via, end)
        : curvesThrough(start, via, end);
      const box = labelBox(via, label);
      const crossings = searches
        ? samplesOf(curves).filter((point) => boxes.some((one) => holds(one, point)))
        : [];
      const covered = searches ? [...boxes, ...labels].filter((one) => overlap(one, box)) : [];
      const cost =
        Math.abs(sideways) +
        Math.abs(lift) +
        Math.abs(along - 0.5) * COSTS.offCentre +
        crossings.length * COSTS.crossing +
        covered.length * COSTS.coveredLabel;
      return { via, curves, box, cost };
    });
    const best = candidates.reduce((one, other) => (other.cost < one.cost ? other : one));
    labels.push(best.box);
    const segments = best.curves.map(
      ([, ...rest]) => `C${rest.map(({ x, y }) => `${x} ${y}`).join(' ')}`,
    );
    return { path: `M${start.x} ${start.y} ${segments.join(' ')}`, via: best.via };
  });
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

function below({ x, y }: Point, distance: number): Point {
  return { x, y: y + distance };
}

function samplesOf(curves: Curve[]): Point[] {
  return curves.flatMap(([a, b, c, d]) =>
    SAMPLES.map((t) => {
      const u = 1 - t;
      const at = (axis: 'x' | 'y'): number =>
        u ** 3 * a[axis] + 3 * u * u * t * b[axis] + 3 * u * t * t * c[axis] + t ** 3 * d[axis];
      return { x: at('x'), y: at('y') };
    }),
  );
}

function labelBox({ x, y }: Point, label: string): Box {
  const width = Math.min(MAX_LABEL_WIDTH, label.length * 6 + 20);
  return { x: x - width / 2, y: y - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT };
}

function holds(box: Box, point: Point): boolean {
  return overlap(box, { ...point, width: 0, height: 0 });
}

function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}
