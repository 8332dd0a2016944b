import type { ReactNode } from 'react';
import type { Guide } from '../forms/form-context.js';
import classes from './graph.module.css';
import { NODE } from './layout.js';

/** A state with no action is an `end`, or a `fork` where the transitions alone decide. */
export type ShapeName = NonNullable<Guide['shape']> | 'end' | 'fork';

interface Look {
  color: string;
  outline: string;
  /** Lines drawn inside it. */
  detail?: string;
}

// All within the 220 by 72 of a node.
const LOOKS: Record<ShapeName, Look> = {
  box: { color: 'gray', outline: 'M8 0H212Q220 0 220 8V64Q220 72 212 72H8Q0 72 0 64V8Q0 0 8 0Z' },
  diamond: { color: 'yellow', outline: 'M0 36L84 0H136L220 36L136 72H84Z' },
  hexagon: { color: 'violet', outline: 'M0 36L20 0H200L220 36L200 72H20Z' },
  envelope: { color: 'cyan', outline: 'M0 0H220V72H0Z', detail: 'M0 0L110 14L220 0' },
  flag: { color: 'teal', outline: 'M0 0H220L202 36L220 72H0Z' },
  slant: { color: 'blue', outline: 'M20 0H220L200 72H0Z' },
  delay: { color: 'orange', outline: 'M0 0H184A36 36 0 0 1 184 72H0Z' },
  cylinder: {
    color: 'green',
    outline: 'M0 7A110 7 0 0 1 220 7V65A110 7 0 0 1 0 65Z',
    detail: 'M0 7A110 7 0 0 0 220 7',
  },
  cut: { color: 'grape', outline: 'M18 0H220V54L202 72H0V18Z' },
  page: { color: 'indigo', outline: 'M0 0H200L220 20V72H0Z', detail: 'M200 0V20H220' },
  bars: { color: 'blue', outline: 'M0 0H220V72H0Z', detail: 'M12 0V72M208 0V72' },
  stack: { color: 'indigo', outline: 'M8 0H220V64H212V72H0V8H8Z', detail: 'M8 8H212V64' },
  end: { color: 'gray', outline: 'M36 0H184A36 36 0 0 1 184 72H36A36 36 0 0 1 36 0Z' },
  fork: { color: 'gray', outline: 'M30 0H190L220 72H0Z' },
};

/** It fills the element that it is in. */
export function Shape({ name }: { name: ShapeName }): ReactNode {
  const { color, outline, detail } = LOOKS[name];
  return (
    <svg
      className={classes.shape}
      data-shape={name}
      viewBox={`0 0 ${NODE.width} ${NODE.height}`}
      preserveAspectRatio="none"
      fill={`var(--mantine-color-${color}-light)`}
      stroke={`var(--mantine-color-${color}-outline)`}
      aria-hidden
    >
      <path d={outline} />
      {detail && <path d={detail} fill="none" />}
    </svg>
  );
}
