import { Kbd, Modal, Table } from '@mantine/core';
import type { ReactNode } from 'react';

interface ShortcutHelpProps {
  /** The keys, and what they do. */
  shortcuts: [string, string][];
  opened: boolean;
  onClose: () => void;
}

export function ShortcutHelp({ shortcuts, ...modal }: ShortcutHelpProps): ReactNode {
  return (
    <Modal {...modal} title="Keyboard shortcuts">
      <Table withRowBorders={false}>
        <Table.Tbody>
          {shortcuts.map(([keys, meaning]) => (
            <Table.Tr key={keys}>
              <Table.Td>
                <Kbd>{keys}</Kbd>
              </Table.Td>
              <Table.Td>{meaning}</Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Modal>
  );
}
