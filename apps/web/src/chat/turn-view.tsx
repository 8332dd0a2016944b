import { Alert, Button, Group, Loader, Stack, Text, VisuallyHidden } from '@mantine/core';
import { memo, type ReactNode } from 'react';
import { PlainText } from '../artifacts/data/plain-text.js';
import Prose from '../artifacts/kinds/prose.js';
import { CopyButton } from '../ui/copy-button.js';
import classes from './chat.module.css';
import { ChatArtifact } from './chat-artifact.js';
import type { Part, Turn } from './events.js';
import { ToolCall } from './tool-call.js';

interface Props {
  chatId: string;
  skillName: string;
  turn: Turn;
  writing?: string;
  onRetry?: () => void;
}

// Both are memoised, since the page is drawn again for every few words of a stream.

export const TurnView = memo(function TurnView(props: Props): ReactNode {
  const { chatId, skillName, turn, writing, onRetry } = props;
  const isAnswering = turn.status === 'answering';
  return (
    <Stack gap="md">
      <VisuallyHidden component="h2">You</VisuallyHidden>
      <div className={classes.message}>
        <PlainText text={turn.message} limit={2000} />
      </div>
      {/* While it is busy, a screen reader waits, and does not read out every word as it comes. */}
      <Stack gap="xs" aria-busy={isAnswering}>
        <Text component="h2" size="xs" fw={600} c="dimmed">
          {skillName}
        </Text>
        {turn.parts.map((part, index) => (
          <PartView key={index} chatId={chatId} part={part} />
        ))}
        {isAnswering ? <Working writing={writing} /> : <Ending turn={turn} onRetry={onRetry} />}
      </Stack>
    </Stack>
  );
});

const PartView = memo(function PartView(props: { chatId: string; part: Part }): ReactNode {
  const { chatId, part } = props;
  switch (part.type) {
    case 'text':
      return <Prose text={part.text} />;
    case 'tool_call':
      return <ToolCall call={part.tool_call} />;
    case 'artifact':
      return <ChatArtifact chatId={chatId} artifact={part.artifact} />;
  }
});

function Working({ writing }: { writing: string | undefined }): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap">
      <Loader type="dots" size="sm" color="gray" aria-hidden />
      <Text c="dimmed" size="xs" truncate>
        {writing === undefined ? 'Answering' : `Writing “${writing}”`}
      </Text>
    </Group>
  );
}

function Ending({ turn, onRetry }: Pick<Props, 'turn' | 'onRetry'>): ReactNode {
  const { status, error, truncated, shortened, reply } = turn;
  const again = onRetry && (
    <Button variant="default" size="xs" onClick={() => onRetry()}>
      Try again
    </Button>
  );
  return (
    <>
      {status === 'failed' && (
        <Alert color="red" p="sm" title="The answer failed">
          <Stack gap="xs" align="flex-start">
            {error}
            {again}
          </Stack>
        </Alert>
      )}
      {status === 'stopped' && (
        <Group gap="xs">
          <Text c="dimmed">You stopped this answer.</Text>
          {again}
        </Group>
      )}
      {truncated && (
        <Alert color="yellow" p="xs" role="note">
          The answer was cut off at the model’s limit. Ask it to go on.
        </Alert>
      )}
      <Group gap="xs" wrap="nowrap">
        {status === 'answered' && reply !== '' && <CopyButton value={reply} label="the answer" />}
        {shortened && (
          <Text c="dimmed" size="xs">
            The conversation was shortened to fit the model, which did not see all of it.
          </Text>
        )}
      </Group>
    </>
  );
}
