import { Menu } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Commands } from '../commands.js';
import type { Point } from '../document/machine.js';
import { useEditor } from '../editor-context.js';

export interface MenuPlace {
  /** In the window. */
  point: Point;
  onCanvas: Point;
}

interface ContextMenuProps {
  place: MenuPlace;
  commands: Commands;
  onClose: () => void;
}

export function ContextMenu({ place, commands, onClose }: ContextMenuProps): ReactNode {
  const { states, transitions } = useEditor().selection;
  const isEmpty = states.length + transitions.length === 0;
  const addLabel = isEmpty
    ? 'Add a state here'
    : states.length > 0
      ? 'Add a state after it'
      : 'Insert a state';
  return (
    <Menu opened onClose={onClose} position="bottom-start" offset={0}>
      <Menu.Target>
        <button
          type="button"
          aria-label="Actions"
          style={{
            position: 'fixed',
            left: place.point.x,
            top: place.point.y,
            opacity: 0,
            padding: 0,
            border: 0,
          }}
        />
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item
          onClick={() => commands.beginAdding(isEmpty ? { at: place.onCanvas } : undefined)}
        >
          {addLabel}
        </Menu.Item>
        {states.length > 0 && <Menu.Item onClick={commands.duplicate}>Duplicate</Menu.Item>}
        {isEmpty ? (
          <Menu.Item onClick={commands.tidy}>Tidy up</Menu.Item>
        ) : (
          <Menu.Item color="red" onClick={commands.remove}>
            Delete
          </Menu.Item>
        )}
      </Menu.Dropdown>
    </Menu>
  );
}
