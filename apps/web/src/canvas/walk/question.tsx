import { Button, Group, Paper, Stack, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../api/client.js';
import { DataView } from '../../artifacts/data-view.js';
import { Fold } from '../../artifacts/data/fold.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { inWords } from '../../ui/words.js';
import { print } from '../document/json-print.js';
import { parse } from '../document/json-tree.js';
import type { Json, JsonObject } from '../document/json.js';
import { ValueForm } from '../forms/value-form.js';
import { Hint, Quoted } from '../panels/parts.js';
import type { Walker } from './use-walk.js';

type Question = Schemas['WalkQuestion'];

/** What the draft asks at this point, with a button for each way in which that can end. */
export function QuestionCard({
  question,
  walker,
}: {
  question: Question;
  walker: Walker;
}): ReactNode {
  const { state, title, text, choices } = question;
  const schema = (question.schema ?? undefined) as JsonObject | undefined;
  const start = (question.start ?? (schema && {})) as Json | undefined;
  const [entered, setEntered] = useState(start === undefined ? undefined : print(start));
  const send = useMutation({ mutationFn: walker.answer, meta: { refresh: false } });
  const { recordedAnswer } = walker;

  function choose({ answer, takes }: Question['choices'][number]): void {
    const value = entered === undefined ? undefined : parse(entered);
    send.mutate({
      ...(answer as JsonObject),
      ...(takes && value !== undefined && { [takes]: value }),
    });
  }

  return (
    <Paper withBorder p="sm">
      <Stack gap="xs">
        <div>
          <Hint>In “{inWords(state)}”</Hint>
          <Text fw={600} style={{ overflowWrap: 'anywhere' }}>
            {title}
          </Text>
        </div>
        {text && <Quoted label="What it asks">{text}</Quoted>}
        {recordedAnswer !== undefined && (
          <div>
            <Button size="xs" disabled={send.isPending} onClick={() => send.mutate(recordedAnswer)}>
              Answer as before
            </Button>
            <Fold summary="What that was">
              <DataView value={recordedAnswer} />
            </Fold>
          </div>
        )}
        {entered !== undefined && (
          <ValueForm label="Answer" schema={schema} text={entered} onChange={setEntered} />
        )}
        <ProblemAlert error={send.error} />
        <Group gap={6}>
          {choices.map((choice, index) => (
            <Button
              key={index}
              size="xs"
              variant="default"
              disabled={send.isPending}
              onClick={() => choose(choice)}
            >
              {choice.label === choice.answer.outcome ? inWords(choice.label) : choice.label}
            </Button>
          ))}
        </Group>
      </Stack>
    </Paper>
  );
}
