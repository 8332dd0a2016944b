import { Button, Group, Stack, Textarea } from '@mantine/core';
import { useMediaQuery } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type KeyboardEvent, type ReactNode, type SyntheticEvent, useState } from 'react';
import { ProblemAlert } from '../ui/problem-alert.js';

interface Props {
  /** The skill's name. */
  to: string;
  /** What was typed stays until this succeeds. */
  onSend: (message: string) => Promise<unknown>;
  /** Given while an answer is being written. */
  onStop?: () => void;
  isDisabled?: boolean;
}

export function Composer({ to, onSend, onStop, isDisabled = false }: Props): ReactNode {
  const [text, setText] = useState('');
  // A phone's keyboard has no Shift+Enter, and would cover the chat if it opened unasked.
  const isTouch = useMediaQuery('(pointer: coarse)', false, { getInitialValueInEffect: false });
  const sending = useMutation({
    mutationFn: onSend,
    onSuccess: (_result, sent) =>
      setText((now) => (now.startsWith(sent) ? now.slice(sent.length) : now)),
    meta: { refresh: false },
  });
  const canSend = text.trim() !== '' && !onStop && !isDisabled && !sending.isPending;

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    if (canSend) {
      sending.mutate(text);
    }
  }

  function sendOnEnter(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.shiftKey && !event.nativeEvent.isComposing && !isTouch) {
      submit(event);
    }
  }

  return (
    <Stack component="form" gap="xs" onSubmit={submit}>
      <ProblemAlert error={sending.error} />
      <Group gap="xs" align="flex-end" wrap="nowrap">
        <Textarea
          aria-label="Message"
          placeholder={`Ask ${to}`}
          autosize
          maxRows={8}
          autoFocus={!isTouch}
          flex={1}
          disabled={isDisabled}
          value={text}
          onChange={(event) => setText(event.currentTarget.value)}
          onKeyDown={sendOnEnter}
        />
        {onStop ? (
          <Button key="stop" variant="default" onClick={onStop}>
            Stop
          </Button>
        ) : (
          <Button key="send" type="submit" disabled={!canSend}>
            Send
          </Button>
        )}
      </Group>
    </Stack>
  );
}
