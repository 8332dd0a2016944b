import { Alert, Button, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { $api } from '../../api/client.js';
import { toastProblem } from '../../ui/toast.js';
import { useEditor } from '../editor-context.js';
import { forgetSession } from './use-draft-session.js';

/** Says why changes are not saved. A draft that someone has deleted can be kept from this tab. */
export function SaveProblem(): ReactNode {
  const { problem, isSaved, files, summary } = useEditor().draft;
  const navigate = useNavigate();
  const keep = $api.useMutation('post', '/api/v1/drafts', {
    onSuccess({ id }) {
      forgetSession(summary.id);
      void navigate(`/drafts/${id}`);
    },
    onError: toastProblem,
    meta: { refresh: false },
  });
  const isDeleted = problem?.status === 404;
  if (!problem || (isSaved && !isDeleted)) {
    return null;
  }
  return (
    <Alert color="red" p="xs" radius={0}>
      <Group gap="xs">
        <Text>
          {isDeleted
            ? 'This draft has been deleted.'
            : `Your changes are not saved. ${problem.detail}`}
        </Text>
        {isDeleted && (
          <Button
            size="compact-sm"
            loading={keep.isPending}
            onClick={() => keep.mutate({ body: { files } })}
          >
            Keep it as a new draft
          </Button>
        )}
      </Group>
    </Alert>
  );
}
