import { Alert, Anchor, Button, Group, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { api, dataOf } from '../../api/client.js';
import { problemOf } from '../../api/problem.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { useUnsaved } from '../unsaved.js';
import type { ContentProps } from './content.js';
import { type Draft, useDraft } from './use-draft.js';

/** Not a `<form>`: a mail cannot be called back, so Enter in a field must not send it. */
export function DraftForm(props: ContentProps & { draft: Draft }): ReactElement {
  const { artifact, draft, onChanged } = props;
  const words = useDraft(artifact, draft);
  const [to, setTo] = useInputState('');
  const [cc, setCc] = useInputState('');
  const client = useQueryClient();
  const act = useMutation({
    async mutationFn(action: 'save' | 'send') {
      const saved = await words.save();
      if (words.isChanged) {
        onChanged?.(saved);
      }
      const body = { to: addressesIn(to), cc: addressesIn(cc) };
      const request = { params: { path: { id: saved.id } }, body };
      return action === 'save' ? saved : dataOf(api.POST('/api/v1/artifacts/{id}/send', request));
    },
    // Someone else may have changed or sent it, or it was saved and then not sent.
    onError: () => void client.invalidateQueries(),
  });
  const hasEntries = words.isChanged || to !== '' || cc !== '';
  useUnsaved(artifact.name, hasEntries);
  function discard(): void {
    words.discard();
    setTo('');
    setCc('');
    act.reset();
  }
  const isSent = Boolean(act.data?.sent_at);
  const isBusy = act.isPending || isSent;
  const errors = problemOf(act.error).errors;
  const errorAt = (field: string): string | undefined =>
    errors.some(({ path }) => path.startsWith(field)) ? 'Check these addresses.' : undefined;

  return (
    <Stack gap="xs">
      {words.isOvertaken && (
        <Alert color="yellow" p="xs" role="alert">
          {artifact.edited_by ?? 'The run'} has saved other words since you began. Copy what you
          need of yours, and discard your changes to read those.
        </Alert>
      )}
      <Group align="flex-start" gap="xs">
        <TextInput label="To" flex="1 1 200px" value={to} onChange={setTo} error={errorAt('to')} />
        <TextInput label="Cc" flex="1 1 200px" value={cc} onChange={setCc} error={errorAt('cc')} />
      </Group>
      {to === '' && draft.to.length > 0 && (
        <Text size="xs" c="dimmed">
          The draft suggests{' '}
          <Anchor component="button" type="button" onClick={() => setTo(draft.to.join(', '))}>
            {draft.to.join(', ')}
          </Anchor>
          . Check it before you use it.
        </Text>
      )}
      <TextInput
        label="Subject"
        readOnly={isBusy}
        value={words.subject}
        onChange={(event) => words.change({ subject: event.currentTarget.value })}
      />
      <Textarea
        label="Message"
        rows={9}
        resize="vertical"
        readOnly={isBusy}
        value={words.body}
        onChange={(event) => words.change({ body: event.currentTarget.value })}
      />
      {!errorAt('to') && !errorAt('cc') && <ProblemAlert error={act.error} />}
      <Group gap="xs">
        <Button
          loading={isBusy && act.variables === 'send'}
          disabled={addressesIn(to).length === 0}
          onClick={() => isBusy || act.mutate('send')}
        >
          Send
        </Button>
        <Button
          variant="default"
          loading={isBusy && act.variables === 'save'}
          disabled={!words.isChanged}
          onClick={() => isBusy || act.mutate('save')}
        >
          Save
        </Button>
        {hasEntries && (
          <Button variant="subtle" color="gray" onClick={discard}>
            Discard changes
          </Button>
        )}
        <Text size="xs" c="dimmed" role="status">
          {act.isSuccess && !isSent && !words.isChanged && 'Saved'}
        </Text>
      </Group>
    </Stack>
  );
}

function addressesIn(text: string): string[] {
  return text.split(/[\s,;]+/).filter((address) => address !== '');
}
