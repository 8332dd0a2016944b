import { useElementSize, useMergedRef } from '@mantine/hooks';
import { useReactFlow } from '@xyflow/react';
import { type Ref, useEffect, useRef } from 'react';
import type { Point } from '../document/machine.js';
import { NODE } from './layout.js';

// Only the states are measured, and edges that lead back pass beside them.
export const FIT = { maxZoom: 1, padding: { x: '9%', y: '4%' } } as const;

interface View {
  /** For the element around the canvas. */
  frame: Ref<HTMLDivElement>;
  /** Once someone has panned or zoomed, a change of size no longer fits the picture in. */
  leaveAlone: () => void;
}

/** Keeps the picture in view. `place` is that of the state with the index `watched`. */
export function useView(place: Point | undefined, watched: number): View {
  const flow = useReactFlow();
  const element = useRef<HTMLDivElement>(null);
  const { ref: measured, width, height } = useElementSize<HTMLDivElement>();
  const isLeftAlone = useRef(false);

  useEffect(() => {
    if (!isLeftAlone.current) {
      void flow.fitView(FIT);
    }
  }, [width, height]);

  useEffect(() => {
    const bounds = element.current?.getBoundingClientRect();
    const corners = place
      ? [place, { x: place.x + NODE.width, y: place.y + NODE.height + 20 }]
      : [];
    const isHidden = corners
      .map((corner) => flow.flowToScreenPosition(corner))
      .some(
        ({ x, y }) =>
          bounds && (x < bounds.left || x > bounds.right || y < bounds.top || y > bounds.bottom),
      );
    if (!isLeftAlone.current) {
      void flow.fitView(FIT);
    } else if (place && isHidden) {
      void flow.setCenter(place.x + NODE.width / 2, place.y, { zoom: flow.getZoom() });
    }
  }, [watched]);

  return {
    frame: useMergedRef(element, measured),
    leaveAlone() {
      isLeftAlone.current = true;
    },
  };
}
