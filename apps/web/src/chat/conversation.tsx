import { ActionIcon, Alert, Button, Center, Group, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { IconArrowLeft } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { byId } from '../api/by-id.js';
import { api } from '../api/client.js';
import { ConfirmButton } from '../ui/confirm.js';
import { Loaded } from '../ui/loaded.js';
import { ROW_BUTTON } from '../ui/rows.js';
import { toastProblem } from '../ui/toast.js';
import classes from './chat.module.css';
import { Composer } from './composer.js';
import { anotherTry, nextMessage } from './requests.js';
import { Transcript } from './transcript.js';
import { TurnView } from './turn-view.js';
import type { Answers } from './use-answers.js';
import { type Chat, useChat } from './use-chat.js';

export function Conversation({ id, answers }: { id: string; answers: Answers }): ReactNode {
  const live = answers.live.filter(({ chatId }) => chatId === id);
  const query = useChat(id, live);
  const stop = useMutation({
    mutationFn: () => api.POST('/api/v1/chats/{id}/stop', byId(id)),
    onError: toastProblem,
  });
  const retry = useMutation({
    mutationFn: () => answers.ask(anotherTry(id)),
    onError: toastProblem,
    meta: { refresh: false },
  });

  return (
    <Loaded query={query}>
      {(chat) => {
        const last = chat.turns.at(-1);
        const mayRetry = chat.closed === null && !retry.isPending;
        return (
          <>
            <Heading chat={chat} />
            <Transcript lastTurnId={last?.id}>
              {chat.next_cursor !== null && (
                <Center>
                  <Button
                    variant="default"
                    size="xs"
                    loading={query.isLoadingEarlier}
                    onClick={query.loadEarlier}
                  >
                    Show earlier messages
                  </Button>
                </Center>
              )}
              {chat.turns.map((turn) => (
                <TurnView
                  key={turn.id}
                  chatId={id}
                  skillName={chat.skill_name}
                  turn={turn}
                  writing={turn === last ? live.at(-1)?.writing : undefined}
                  onRetry={turn === last && mayRetry ? retry.mutate : undefined}
                />
              ))}
            </Transcript>
            <div className={classes.foot}>
              {chat.closed === null ? (
                <Composer
                  to={chat.skill_name}
                  onSend={(message) => answers.ask(nextMessage(id, message))}
                  onStop={last?.status === 'answering' ? () => stop.mutate() : undefined}
                />
              ) : (
                <Alert color="gray" p="sm" role="note">
                  {chat.closed} This chat can only be read.
                </Alert>
              )}
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

function Heading({ chat }: { chat: Chat }): ReactNode {
  const navigate = useNavigate();
  useDocumentTitle(`${chat.title} · Countersign`);
  const remove = async (): Promise<void> => {
    await api.DELETE('/api/v1/chats/{id}', byId(chat.id));
    await navigate('/chat', { replace: true });
  };
  return (
    <Group gap="xs" wrap="nowrap" className={classes.head}>
      <ActionIcon
        component={Link}
        to="/chat"
        variant="subtle"
        color="gray"
        aria-label="All chats"
        className={classes.back}
      >
        <IconArrowLeft size={18} aria-hidden />
      </ActionIcon>
      <div className={classes.title}>
        <Title order={1} size="h3">
          {chat.title}
        </Title>
        <Text size="xs" c="dimmed" truncate>
          {chat.skill_name}
        </Text>
      </div>
      <ConfirmButton
        label="Delete"
        button={{ ...ROW_BUTTON, flex: 'none' }}
        title="Delete this chat?"
        confirmLabel="Delete the chat"
        danger
        onConfirm={remove}
      >
        Its messages and artifacts are deleted for good.
      </ConfirmButton>
    </Group>
  );
}
