import { Anchor, Badge, Button, Group, Loader, Paper, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { byId } from '../../api/by-id.js';
import { $api, api, dataOf, type Schemas } from '../../api/client.js';
import { Fold } from '../../artifacts/data/fold.js';
import { ConfirmButton } from '../../ui/confirm.js';
import { Markdown } from '../../ui/markdown.js';
import { RelativeTime } from '../../ui/time.js';
import { toast, toastProblem } from '../../ui/toast.js';
import { counted } from '../../ui/words.js';
import { withChanges } from '../document/files.js';
import { NOTHING, useEditor } from '../editor-context.js';
import { Hint, Quoted } from '../panels/parts.js';

type Request = Schemas['AssistantRequest'];

const STATUSES: Record<Request['status'], { label: string; color: string }> = {
  working: { label: 'Working', color: 'blue' },
  staged: { label: 'Valid, and its tests pass', color: 'green' },
  unfinished: { label: 'Some problems remain', color: 'orange' },
  answered: { label: 'Nothing changed', color: 'gray' },
  failed: { label: 'Failed', color: 'red' },
  cancelled: { label: 'Stopped', color: 'gray' },
};

export function RequestCard({ request }: { request: Request }): ReactNode {
  const { id, asked_by, created_at, message, status, rounds, reply } = request;
  const stop = $api.useMutation('post', '/api/v1/assistant-requests/{id}/cancel', {
    onError: toastProblem,
  });
  const { label, color } = STATUSES[status];
  return (
    <Paper component="article" withBorder p="sm">
      <Stack gap="xs">
        <div>
          <Hint>
            {asked_by}, <RelativeTime at={created_at} />
          </Hint>
          <Quoted label="The request">{message}</Quoted>
        </div>
        <Group gap="xs" role="status">
          {status === 'working' && <Loader size={14} />}
          <Badge color={color}>{label}</Badge>
          {status === 'working' && (
            <Button size="compact-xs" variant="default" onClick={() => stop.mutate(byId(id))}>
              Stop
            </Button>
          )}
        </Group>
        {rounds.map(
          ({ problems }, index) =>
            problems.length > 0 && (
              <Fold
                key={index}
                summary={`Try ${index + 1} had ${counted(problems.length, 'problem')}`}
              >
                <Quoted label="Problems">{problems.join('\n')}</Quoted>
              </Fold>
            ),
        )}
        {reply &&
          (status === 'failed' ? <Text c="red">{reply}</Text> : <Markdown>{reply}</Markdown>)}
        {(request.changed_files.length > 0 || request.copy_id !== null) && (
          <Outcome request={request} />
        )}
      </Stack>
    </Paper>
  );
}

function Outcome({ request: { id, changed_files, copy_id } }: { request: Request }): ReactNode {
  const { session, select } = useEditor();
  if (copy_id !== null) {
    return (
      <Text>
        Someone changed the same files meanwhile, so the result is in{' '}
        <Anchor component={Link} to={`/drafts/${copy_id}`}>
          a copy of this draft
        </Anchor>
        .
      </Text>
    );
  }

  async function takeBack(): Promise<void> {
    const { previous_files } = await dataOf(api.GET('/api/v1/assistant-requests/{id}', byId(id)));
    await session.refresh();
    select(NOTHING);
    session.change((files) => withChanges(files, previous_files));
    toast('The files are as they were before.');
  }

  return (
    <>
      <Hint>Changed: {changed_files.join(', ')}</Hint>
      <div>
        <ConfirmButton
          label="Take it back"
          button={{ size: 'compact-xs' }}
          title="Take this change back?"
          confirmLabel="Take it back"
          onConfirm={takeBack}
        >
          These files become what they were before it, and so lose later changes too. Undo brings it
          back.
        </ConfirmButton>
      </div>
    </>
  );
}
