import { Alert, Stack } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatInstant } from '../../ui/time.js';
import type { ContentProps } from './content.js';
import { DraftForm } from './draft-form.js';
import { DraftText } from './draft-text.js';
import type { Draft } from './use-draft.js';

export default function EmailDraft(props: ContentProps & { draft: Draft }): ReactElement {
  const { artifact, draft, canEdit, onChanged } = props;
  const { sent_at, sent_by, sent_to, problems } = artifact;
  return (
    <Stack gap="sm">
      {sent_at !== null && (
        <Alert color="green" p="xs" role="status">
          Sent to {sent_to?.join(', ')} by {sent_by}, {formatInstant(sent_at)}.
        </Alert>
      )}
      {problems.length > 0 && (
        <Alert color="yellow" p="xs" role="note">
          {problems.join('. ')}
        </Alert>
      )}
      {canEdit && sent_at === null ? (
        <DraftForm artifact={artifact} draft={draft} onChanged={onChanged} />
      ) : (
        <DraftText draft={draft} />
      )}
    </Stack>
  );
}
