import { Badge, Button, Group, Stack, Text, Textarea, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { $api } from '../api/client.js';
import { labelOfOption, needsSeveralVotes } from '../queue/marks.js';
import { useKept } from '../session/kept.js';
import { RelativeTime } from '../ui/time.js';
import { toastProblem } from '../ui/toast.js';
import { type Detail, labelOf } from './context.js';

interface Remark {
  at: string | null;
  headline: string;
  text: string | null;
  isVoid?: boolean;
}

/** Earlier decisions of the run, then votes and comments in their order. */
export function Discussion({ decision }: { decision: Detail }): ReactNode {
  const [body = '', setBody] = useKept<string>(`${decision.id} comment`);
  const comment = $api.useMutation('post', '/api/v1/decisions/{id}/comments', {
    onSuccess: () => setBody(undefined),
    onError: toastProblem,
  });
  return (
    <Stack component="section" gap="xs">
      <Title order={3}>Votes and comments</Title>
      {needsSeveralVotes(decision) && <Text c="dimmed">{ruleOf(decision)}</Text>}
      {remarksOf(decision).map(({ at, headline, text, isVoid }, index) => (
        <div key={index}>
          <Text c="dimmed">
            {headline} {at && <RelativeTime at={at} />}{' '}
            {isVoid && (
              <Badge component="span" color="gray">
                Void after a change
              </Badge>
            )}
          </Text>
          {text && <Text style={{ whiteSpace: 'pre-wrap' }}>{text}</Text>}
        </div>
      ))}
      <Group gap="xs" align="flex-end" wrap="nowrap">
        <Textarea
          aria-label="Comment"
          placeholder="Ask or tell your colleagues"
          flex={1}
          rows={1}
          resize="vertical"
          maxLength={5000}
          value={body}
          onChange={(event) => setBody(event.currentTarget.value || undefined)}
        />
        <Button
          variant="default"
          disabled={body.trim() === ''}
          loading={comment.isPending}
          onClick={() => comment.mutate({ params: { path: { id: decision.id } }, body: { body } })}
        >
          Comment
        </Button>
      </Group>
    </Stack>
  );
}

function ruleOf({ quorum, assigned_roles: roles, options }: Detail): string {
  const vetoes = options.filter(({ veto }) => veto).map(({ label }) => `One "${label}" ends it.`);
  return [
    quorum > 1 && `${quorum} people must choose the same.`,
    roles && `It needs a different person from each of: ${roles.join(', ')}.`,
    ...vetoes,
  ]
    .filter(Boolean)
    .join(' ');
}

function remarksOf(decision: Detail): Remark[] {
  const earlier = decision.earlier_decisions.map(
    ({ title, outcome, status, decided_by, decided_at, note }) => ({
      at: decided_at,
      headline: `Earlier, on "${title}": ${outcome ? `${labelOf(outcome)}, by ${decided_by ?? ''}` : status}`,
      text: note,
    }),
  );
  const votes = decision.votes.map((vote) => ({
    at: vote.at,
    headline: `${vote.by}${vote.on_behalf_of ? `, for ${vote.on_behalf_of},` : ''} chose "${labelOfOption(decision, vote.option)}"`,
    text: vote.note,
    isVoid: vote.void,
  }));
  const comments = decision.comments.map(({ by, body, created_at }) => ({
    at: created_at,
    headline: `${by} wrote`,
    text: body,
  }));
  return [...earlier, ...[...votes, ...comments].sort((a, b) => a.at.localeCompare(b.at))];
}
