import { Button, Group, Modal, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { BulkConfirmation } from './bulk-confirmation.js';
import type { Decision } from './marks.js';
import classes from './queue.module.css';

export const MAX_SELECTED = 100;

type Option = Decision['options'][number];

interface Props {
  selected: Decision[];
  onSelectAll: () => void;
  onClear: () => void;
}

export function BulkBar({ selected, onSelectAll, onClear }: Props): ReactNode {
  // Held as they were when the dialog opened, so that what is confirmed is what is sent.
  const [batch, setBatch] = useState<{ option: Option; decisions: Decision[] }>();
  const shared = (selected[0]?.options ?? []).filter(({ key, label }) =>
    selected.every(({ options }) =>
      options.some((option) => option.key === key && option.label === label),
    ),
  );
  const close = (): void => setBatch(undefined);
  return (
    <>
      {selected.length > 0 && (
        <div className={classes.bulk} role="group" aria-label="Selected decisions">
          <Group gap="xs">
            <Text flex={1} fw={500}>
              {selected.length} selected
            </Text>
            <Button variant="subtle" size="compact-xs" onClick={onSelectAll}>
              Select all
            </Button>
            <Button variant="subtle" size="compact-xs" onClick={onClear}>
              Clear
            </Button>
          </Group>
          <Group gap="xs" mt={6}>
            {shared.map((option) => (
              <Button
                key={option.key}
                variant="default"
                size="xs"
                onClick={() => setBatch({ option, decisions: selected })}
              >
                {option.label}
              </Button>
            ))}
            {shared.length === 0 && <Text c="dimmed">They have no option in common.</Text>}
          </Group>
        </div>
      )}
      <Modal
        opened={batch !== undefined}
        onClose={close}
        title={`${batch?.option.label ?? ''}: ${batch?.decisions.length ?? 0} at once`}
      >
        {batch && <BulkConfirmation {...batch} onSent={onClear} onClose={close} />}
      </Modal>
    </>
  );
}
