import { IconPlus } from '@tabler/icons-react';
import { BaseEdge, type Edge, EdgeLabelRenderer, type EdgeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import type { Finding } from '../forms/form-context.js';
import classes from './graph.module.css';
import { type Light, severityOf } from './nodes.js';
import { MAX_LABEL_WIDTH, type Route } from './routes.js';

interface TransitionData extends Record<string, unknown> {
  label: string;
  route: Route;
  findings: Finding[];
  light: Light;
  onSelect: () => void;
  onInsert: () => void;
}

export type TransitionEdge = Edge<TransitionData, 'transition'>;

export function TransitionEdgeView({
  data,
  selected,
  markerEnd,
}: EdgeProps<TransitionEdge>): ReactNode {
  if (!data) {
    return null;
  }
  const { label, route, findings, light, onSelect, onInsert } = data;
  const marks = {
    'data-light': light,
    'data-finding': severityOf(findings),
    'data-selected': selected || undefined,
  };
  return (
    <g className={classes.edge} {...marks}>
      <BaseEdge path={route.path} markerEnd={markerEnd} />
      <EdgeLabelRenderer>
        <div
          className={`${classes.label ?? ''} nodrag nopan`}
          style={{
            transform: `translate(-50%, -50%) translate(${route.via.x}px, ${route.via.y}px)`,
          }}
          {...marks}
        >
          {/* The edge itself takes the keyboard's focus. */}
          <span
            style={{ maxWidth: MAX_LABEL_WIDTH }}
            title={[label, ...findings.map(({ message }) => message)].join('\n')}
            onClick={onSelect}
          >
            {label}
          </span>
          <button
            type="button"
            aria-label="Insert a state here"
            title="Insert a state here"
            onClick={onInsert}
          >
            <IconPlus size={12} aria-hidden />
          </button>
        </div>
      </EdgeLabelRenderer>
    </g>
  );
}
