import type { Point } from '../document/machine.js';

export interface Box extends Point {
  width: number;
  height: number;
}

export type Curve = [Point, Point, Point, Point];

const SAMPLES = [0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85];

export function below({ x, y }: Point, distance: number): Point {
  return { x, y: y + distance };
}

export function samplesOf(curves: Curve[]): Point[] {
  return curves.flatMap(([a, b, c, d]) =>
    SAMPLES.map((t) => {
      const u = 1 - t;
      const at = (axis: 'x' | 'y'): number =>
        u ** 3 * a[axis] + 3 * u * u * t * b[axis] + 3 * u * t * t * c[axis] + t ** 3 * d[axis];
      return { x: at('x'), y: at('y') };
    }),
  );
}

export function holds(box: Box, { x, y }: Point): boolean {
  return box.x < x && x < box.x + box.width && box.y < y && y < box.y + box.height;
}

export function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

/** The box around each two points in a row. */
export function piecesBetween(points: Point[]): Box[] {
  return points.slice(1).map(({ x, y }, index) => {
    const before = points[index] ?? { x, y };
    const [width, height] = [Math.abs(x - before.x), Math.abs(y - before.y)];
    return { x: Math.min(x, before.x), y: Math.min(y, before.y), width, height };
  });
}
