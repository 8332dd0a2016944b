import { Button, Group, Text, Textarea } from '@mantine/core';
import { useTimeout } from '@mantine/hooks';
import { type ReactNode, useRef, useState } from 'react';
import { labelOfOption } from '../queue/marks.js';
import { useShortcuts } from '../queue/shortcuts.js';
import { useSession } from '../session/session.js';
import { sendingOf } from './cautions.js';
import type { Detail } from './context.js';

/** The next decision opens under the pointer, and the second half of a double click must miss it. */
const SETTLING_MS = 500;

interface Props {
  decision: Detail;
  note: string;
  onNote: (note: string) => void;
  noteError: string | undefined;
  /** The key of the option that is being sent. */
  sending: string | undefined;
  onChoose: (option: string) => void;
}

export function Options(props: Props): ReactNode {
  const { decision, note, onNote, noteError, sending, onChoose } = props;
  const { options } = decision;
  const [isSettled, setSettled] = useState(false);
  useTimeout(() => setSettled(true), SETTLING_MS, { autoInvoke: true });
  const noteBox = useRef<HTMLTextAreaElement>(null);
  const buttons = useRef<HTMLDivElement>(null);
  // One key never decides: it only takes the reviewer to the button.
  const toOptions = options
    .slice(0, 9)
    .map((_option, index): [string, () => void] => [
      String(index + 1),
      () => buttons.current?.querySelectorAll('button')[index]?.focus(),
    ]);
  useShortcuts({ ...Object.fromEntries(toOptions), n: () => noteBox.current?.focus() });

  const needNote = options
    .filter(({ requires_input }) => requires_input)
    .map(({ label }) => `"${label}"`);
  return (
    <>
      {options.map(
        ({ key, label, send }) =>
          send && (
            <Text key={key} size="xs" c="dimmed">
              "{label}" {sendingOf(decision, send)}
            </Text>
          ),
      )}
      <Group gap="xs" align="flex-start">
        <Textarea
          ref={noteBox}
          aria-label="Note"
          placeholder={
            needNote.length > 0 ? `Note (needed for ${needNote.join(', ')})` : 'Note (optional)'
          }
          flex="1 1 16rem"
          rows={1}
          resize="vertical"
          maxLength={20_000}
          value={note}
          error={noteError}
          onChange={(event) => onNote(event.currentTarget.value)}
        />
        <Group ref={buttons} gap="xs" maw="100%" role="group" aria-label="Options">
          {options.map(({ key, label }, index) => (
            <Button
              key={key}
              variant={index === 0 ? 'filled' : 'default'}
              maw="100%"
              title={label}
              loading={sending === key}
              aria-disabled={!isSettled || sending !== undefined}
              onClick={() => isSettled && sending === undefined && onChoose(key)}
            >
              {label}
            </Button>
          ))}
        </Group>
      </Group>
    </>
  );
}

/** In place of the options, for someone who cannot decide now. */
export function Standing({ decision }: { decision: Detail }): ReactNode {
  const { user } = useSession();
  return (
    <Text role="status" fw={500}>
      {standingOf(decision, user.email)}
    </Text>
  );
}

function standingOf(decision: Detail, email: string): string {
  const {
    status,
    outcome,
    decided_by,
    claimed_by,
    votes,
    assigned_to,
    assigned_roles,
    assigned_role,
  } = decision;
  if (status === 'resolved') {
    return outcome === 'no_quorum'
      ? 'All have voted, and too few agree.'
      : `Decided: "${labelOfOption(decision, outcome)}", by ${decided_by ?? ''}.`;
  }
  if (status !== 'pending') {
    return status === 'expired'
      ? 'It expired with no decision.'
      : 'It was cancelled, with its run.';
  }
  if (votes.some((vote) => !vote.void && [vote.by, vote.on_behalf_of].includes(email))) {
    return 'Your vote is in. It waits for the others.';
  }
  if (claimed_by) {
    return `${claimed_by} has claimed it.`;
  }
  const who =
    assigned_to?.join(', ') ?? assigned_roles?.join(' and ') ?? assigned_role ?? 'someone else';
  return `It is not yours to decide. It waits for ${who}.`;
}
