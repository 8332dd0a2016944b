import {
  Background,
  Controls,
  type EdgeChange,
  type FinalConnectionState,
  type NodeChange,
  ReactFlow,
  useReactFlow,
} from '@xyflow/react';
import '@xyflow/react/style.css';
import {
  type MouseEvent as ReactMouseEvent,
  type ReactNode,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { Schemas } from '../../api/client.js';
import type { Commands } from '../commands.js';
import type { Machine, Point } from '../document/machine.js';
import { NOTHING, useEditor } from '../editor-context.js';
import { ContextMenu, type MenuPlace } from './context-menu.js';
import { TransitionEdgeView } from './edge.js';
import {
  type CanvasEdge,
  type CanvasNode,
  type DrawnTransition,
  edgesOf,
  indexOf,
  nodesOf,
} from './elements.js';
import classes from './graph.module.css';
import { NODE } from './layout.js';
import { StateNodeView, TriggerNodeView } from './nodes.js';
import { routesOf } from './routes.js';
import { FIT, useView } from './use-view.js';
import { labelOfTransition } from './words.js';

const NODE_TYPES = { state: StateNodeView, trigger: TriggerNodeView };
const EDGE_TYPES = { transition: TransitionEdgeView };

interface GraphProps {
  machine: Machine;
  commands: Commands;
  walk: Schemas['Walk'] | undefined;
}

export function Graph({ machine, commands, walk }: GraphProps): ReactNode {
  const editor = useEditor();
  const flow = useReactFlow();
  const [dragged, setDragged] = useState<Point[]>();
  const [menu, setMenu] = useState<MenuPlace>();
  const positions = dragged ?? commands.positions;
  const drawn = useDrawnTransitions(machine, positions);
  const scene = { editor, machine, positions, walk };

  // Nodes and edges report in turn, before anything is drawn again.
  const selection = useRef(editor.selection);
  selection.current = walk ? NOTHING : editor.selection;

  const watched = walk
    ? machine.states.findIndex(({ name }) => name === walk.state)
    : machine.states.length - 1;
  const view = useView(positions[watched], watched);

  function applySelection(
    kind: 'states' | 'transitions',
    changes: (NodeChange<CanvasNode> | EdgeChange<CanvasEdge>)[],
  ): void {
    for (const change of changes) {
      const index = change.type === 'select' ? indexOf(change.id) : undefined;
      if (change.type === 'select' && index !== undefined) {
        const others = selection.current[kind].filter((one) => one !== index);
        selection.current = {
          ...selection.current,
          [kind]: change.selected ? [...others, index] : others,
        };
        editor.select(selection.current);
      }
    }
  }

  function applyMoves(changes: NodeChange<CanvasNode>[]): void {
    const moves = changes.filter((change) => change.type === 'position');
    if (moves.length === 0) {
      return;
    }
    const moved = positions.map(
      (place, index) => moves.find(({ id }) => indexOf(id) === index)?.position ?? place,
    );
    const isUnderWay = moves.some(({ dragging }) => dragging);
    setDragged(isUnderWay ? moved : undefined);
    if (!isUnderWay) {
      commands.move(moved);
    }
  }

  function canvasPoint({ x, y }: Point): Point {
    const point = flow.screenToFlowPosition({ x, y });
    return { x: point.x - NODE.width / 2, y: point.y };
  }

  /** Anywhere on a state will do, and on the empty canvas it asks for a new one. */
  function finishConnecting(
    event: MouseEvent | TouchEvent,
    { fromNode, toNode }: FinalConnectionState,
  ): void {
    const { clientX: x = 0, clientY: y = 0 } =
      ('changedTouches' in event ? event.changedTouches[0] : event) ?? {};
    const under = document.elementFromPoint(x, y);
    const to = indexOf(
      toNode?.id ?? under?.closest<HTMLElement>('.react-flow__node')?.dataset.id ?? '',
    );
    const from = indexOf(fromNode?.id ?? '');
    const isStillAtStart = from === to && under?.closest('.source') !== null;
    if (to === undefined) {
      if (under?.classList.contains('react-flow__pane')) {
        commands.beginAdding({ after: from, at: canvasPoint({ x, y }) });
      }
    } else if (from === undefined) {
      commands.startWith(to);
    } else if (isStillAtStart) {
      commands.beginAdding({ after: from });
    } else {
      commands.connect(from, to);
    }
  }

  function openMenu(
    event: ReactMouseEvent | MouseEvent,
    kind?: 'states' | 'transitions',
    id = '',
  ): void {
    event.preventDefault();
    const index = indexOf(id);
    if (!kind || index === undefined) {
      editor.select(NOTHING);
    } else if (!editor.selection[kind].includes(index)) {
      editor.select({ ...NOTHING, [kind]: [index] });
    }
    const point = { x: event.clientX, y: event.clientY };
    setMenu({ point, onCanvas: canvasPoint(point) });
  }

  return (
    <div ref={view.frame} className={classes.canvas}>
      <ReactFlow<CanvasNode, CanvasEdge>
        aria-label="Canvas"
        nodes={nodesOf(scene)}
        edges={edgesOf(scene, drawn, (on) => commands.beginAdding({ on }))}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        fitView
        fitViewOptions={FIT}
        minZoom={0.15}
        zIndexMode="manual"
        deleteKeyCode={null}
        connectOnClick={false}
        connectionDragThreshold={0}
        multiSelectionKeyCode={['Shift', 'Control', 'Meta']}
        onNodesChange={(changes) => {
          applySelection('states', [...changes]);
          applyMoves([...changes]);
        }}
        onEdgesChange={(changes) => applySelection('transitions', [...changes])}
        onNodeClick={(_event, { type }) => {
          if (type === 'trigger') {
            editor.select(NOTHING);
          }
          editor.showTab('edit');
        }}
        onEdgeClick={() => editor.showTab('edit')}
        onMoveStart={(event) => event && view.leaveAlone()}
        onConnectEnd={finishConnecting}
        onNodeContextMenu={(event, { id }) => openMenu(event, 'states', id)}
        onEdgeContextMenu={(event, { id }) => openMenu(event, 'transitions', id)}
        onPaneContextMenu={(event) => openMenu(event)}
      >
        <Background gap={20} />
        <Controls
          showInteractive={false}
          fitViewOptions={FIT}
          onZoomIn={view.leaveAlone}
          onZoomOut={view.leaveAlone}
        />
      </ReactFlow>
      {menu && <ContextMenu place={menu} commands={commands} onClose={() => setMenu(undefined)} />}
    </div>
  );
}

function useDrawnTransitions({ transitions }: Machine, positions: Point[]): DrawnTransition[] {
  const editor = useEditor();
  const whole = transitions.flatMap((transition) => {
    const { index, from, to } = transition;
    return from && to
      ? [{ index, from: from.index, to: to.index, label: labelOfTransition(transition, editor) }]
      : [];
  });
  // Typing in a form changes the machine, but seldom anything that is drawn.
  return useMemo(() => {
    const placeOf = (state: number): Point => positions[state] ?? { x: 0, y: 0 };
    const connections = whole.map(({ from, to, label }) => ({
      from: placeOf(from),
      to: placeOf(to),
      label,
    }));
    return routesOf(connections, positions).flatMap((route, at) =>
      whole[at] ? [{ ...whole[at], route }] : [],
    );
  }, [JSON.stringify([whole, positions])]);
}
