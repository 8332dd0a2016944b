import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { $api } from '../../api/client.js';
import { Differences } from '../../artifacts/versions/differences.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { inWords } from '../../ui/words.js';
import { changesBetween, titleOf } from '../document/files.js';
import { print } from '../document/json-print.js';
import { parse } from '../document/json-tree.js';
import { type Machine, readMachine } from '../document/machine.js';
import { useEditor } from '../editor-context.js';

export function ConflictDialog(): ReactNode {
  const { session, draft } = useEditor();
  const navigate = useNavigate();
  const copy = $api.useMutation('post', '/api/v1/drafts', {
    onSuccess({ id }) {
      session.settle('theirs');
      void navigate(`/drafts/${id}`);
    },
  });
  if (!draft.conflict) {
    return null;
  }
  const { theirs, paths } = draft.conflict;
  const body = { copy_of: theirs.id, files: changesBetween(theirs.files, draft.files) };
  return (
    <Modal
      opened
      onClose={() => undefined}
      withCloseButton={false}
      size="xl"
      title="Someone else has changed this draft"
    >
      <Stack>
        {/* It opens while someone types, and a space would press a button that had the focus. */}
        <Text data-autofocus tabIndex={-1} style={{ outline: 0 }}>
          It was last saved by {theirs.updated_by}, and your latest changes are not saved. Struck
          out is what only they have, and underlined what only you have.
        </Text>
        <ProblemAlert error={copy.error} />
        <Group gap="xs">
          <Button loading={copy.isPending} onClick={() => copy.mutate({ body })}>
            Keep mine as a new draft
          </Button>
          <Button variant="default" onClick={() => session.settle('theirs')}>
            Drop mine
          </Button>
          <Button variant="default" onClick={() => session.settle('mine')}>
            Overwrite theirs
          </Button>
        </Group>
        {paths.map((path) => (
          <div key={path}>
            <Text fw={600}>{titleOf(draft.files, path)}</Text>
            <Text>{statesAtOdds(theirs.files[path], draft.files[path])}</Text>
            <Text component="div" ff="monospace" size="xs">
              <Differences
                before={laidOut(theirs.files[path])}
                after={laidOut(draft.files[path])}
              />
            </Text>
          </div>
        ))}
      </Stack>
    </Modal>
  );
}

function statesAtOdds(theirs = '', mine = ''): string {
  const [their, my] = [readMachine(theirs), readMachine(mine)];
  const actionIn = ({ states }: Machine, name: string): string | undefined =>
    JSON.stringify(states.find((state) => state.name === name)?.action);
  const names = new Set([...their.states, ...my.states].map(({ name }) => name));
  const differing = [...names].filter((name) => actionIn(their, name) !== actionIn(my, name));
  return differing.length > 0
    ? `You differ in ${differing.map((name) => `“${inWords(name)}”`).join(', ')}.`
    : '';
}

/** Both sides alike, so that only what they say differs. */
function laidOut(text = ''): string {
  const value = parse(text);
  return value === undefined ? text : print(value);
}
