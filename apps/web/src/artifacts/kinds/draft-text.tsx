import { Stack, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import Prose from './prose.js';
import type { Draft } from './use-draft.js';

export function DraftText({ draft }: { draft: Draft }): ReactElement {
  return (
    <Stack gap="sm">
      <Text fw={600}>{draft.subject || 'No subject'}</Text>
      <Prose text={draft.body} keepsLines />
    </Stack>
  );
}
