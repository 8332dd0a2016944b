import { IconBolt } from '@tabler/icons-react';
import { Handle, type Node, type NodeProps, Position } from '@xyflow/react';
import type { ReactNode } from 'react';
import type { Finding } from '../forms/form-context.js';
import classes from './graph.module.css';
import { Shape, type ShapeName } from './shape.js';

/** How it stands to the walk that is under way. */
export type Light = 'here' | 'passed' | 'unlit' | undefined;

interface Labelled extends Record<string, unknown> {
  title: string;
  findings: Finding[];
}

export type StateNode = Node<
  Labelled & { detail: string; shape: ShapeName; isEnd: boolean; light: Light },
  'state'
>;
export type TriggerNode = Node<Labelled, 'trigger'>;

export function StateNodeView({ data }: NodeProps<StateNode>): ReactNode {
  const { title, detail, shape, isEnd, light, findings } = data;
  return (
    <div
      className={classes.state}
      data-light={light}
      data-finding={severityOf(findings)}
      title={title}
    >
      <Shape name={shape} />
      <span className={classes.title}>{title}</span>
      {detail !== title && <span className={classes.detail}>{detail}</span>}
      <Handle
        type="target"
        position={Position.Top}
        className={classes.entry}
        isConnectableStart={false}
      />
      <Handle
        type="source"
        position={Position.Bottom}
        className={isEnd ? classes.entry : classes.exit}
        isConnectableStart={!isEnd}
      />
      <Findings findings={findings} />
    </div>
  );
}

export function TriggerNodeView({ data }: NodeProps<TriggerNode>): ReactNode {
  return (
    <div className={classes.trigger} data-finding={severityOf(data.findings)}>
      <IconBolt size={14} aria-hidden />
      <span className={classes.title}>{data.title}</span>
      <Handle type="source" position={Position.Bottom} className={classes.exit} />
      <Findings findings={data.findings} />
    </div>
  );
}

function Findings({ findings }: { findings: Finding[] }): ReactNode {
  const [first, ...others] = findings;
  return (
    first && (
      <span className={classes.finding} title={findings.map(({ message }) => message).join('\n')}>
        <span>{first.message}</span>
        {others.length > 0 && <b>+{others.length}</b>}
      </span>
    )
  );
}

export function severityOf(findings: Finding[]): 'error' | 'warning' | undefined {
  return findings.some(({ isError }) => isError)
    ? 'error'
    : findings.length > 0
      ? 'warning'
      : undefined;
}
