import { Alert, Anchor, Button, Group, Stack, Textarea } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { Link } from 'react-router';
import { byId } from '../../api/by-id.js';
import { $api, api, dataOf } from '../../api/client.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { jsonFilesIn } from '../document/files.js';
import { useEditor } from '../editor-context.js';
import { Hint } from '../panels/parts.js';
import { RequestCard } from './request-card.js';

const POLL_MS = 700;
const SHOWN = 20;

export function AssistantPanel({ onStaged }: { onStaged: () => void }): ReactNode {
  const editor = useEditor();
  const { session, draft, file, machine, vocabulary } = editor;
  const { id } = draft.summary;
  const [message, setMessage] = useInputState('');
  const requests = $api.useQuery(
    'get',
    '/api/v1/drafts/{id}/assistant-requests',
    { params: { path: { id }, query: { limit: SHOWN } } },
    { refetchInterval: ({ state }) => state.data?.items[0]?.status === 'working' && POLL_MS },
  );
  const ask = useMutation({
    async mutationFn() {
      if (!(await session.save())) {
        throw new Error('The draft could not be saved.');
      }
      const body = { message, ...(file && { open_file: file }) };
      return dataOf(api.POST('/api/v1/drafts/{id}/assistant-requests', { ...byId(id), body }));
    },
    async onSuccess() {
      await requests.refetch();
      setMessage('');
    },
    meta: { refresh: false },
  });
  const items = requests.data?.items ?? [];
  const [latest] = items;
  const isWorking = latest?.status === 'working';

  // The result of what was asked here comes onto the canvas as soon as it is there.
  const finished = latest && !isWorking && latest.id === ask.data?.id ? latest : undefined;
  useEffect(() => {
    if (finished) {
      void session.refresh().then(() => {
        const changed = jsonFilesIn(session.state().files, 'automations').filter((path) =>
          finished.changed_files.includes(path),
        );
        editor.showAutomation(changed.includes(file) ? file : (changed[0] ?? file));
        onStaged();
      });
    }
  }, [finished?.id]);

  const submit = (): void => {
    if (message.trim() !== '' && !isWorking && !ask.isPending) {
      ask.mutate();
    }
  };
  return (
    <Stack data-own-undo>
      {vocabulary.has_model ? (
        <Stack gap="xs">
          <Textarea
            label={machine?.states.length ? 'What should change?' : 'What should it do?'}
            placeholder="Expenses over 500 go to finance, who have three days. Tell the person who asked."
            autosize
            minRows={4}
            maxRows={14}
            maxLength={10_000}
            value={message}
            onChange={setMessage}
            onKeyDown={(event) =>
              event.key === 'Enter' && (event.ctrlKey || event.metaKey) && submit()
            }
          />
          <ProblemAlert error={ask.error ?? requests.error} />
          <Group gap="xs" wrap="nowrap">
            <Button
              size="xs"
              flex="none"
              loading={ask.isPending}
              disabled={isWorking || message.trim() === ''}
              onClick={submit}
            >
              Draft it
            </Button>
            <Hint>It changes only this draft. You publish.</Hint>
          </Group>
        </Stack>
      ) : (
        <Alert color="gray" p="sm" role="status">
          No model is set up, so the assistant cannot work. The canvas needs none.{' '}
          <Anchor component={Link} to="/models">
            Add a model
          </Anchor>
        </Alert>
      )}
      {items.map((request) => (
        <RequestCard key={request.id} request={request} />
      ))}
    </Stack>
  );
}
