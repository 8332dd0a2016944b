import { Alert, Button, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api/client.js';
import { DataView } from '../../artifacts/data-view.js';
import { Fold } from '../../artifacts/data/fold.js';
import { Loading } from '../../ui/loaded.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { Warnings } from '../../ui/warnings.js';
import { inWords } from '../../ui/words.js';
import { useEditor } from '../editor-context.js';
import { Hint, PanelSection, Quoted } from '../panels/parts.js';
import { QuestionCard } from './question.js';
import { SaveButtons } from './save-buttons.js';
import type { Walker } from './use-walk.js';
import { WalkStart } from './walk-start.js';

type Walk = Schemas['Walk'];

export function WalkPanel({ walker }: { walker: Walker }): ReactNode {
  const { check } = useEditor();
  const { walk, error, steps } = walker;
  if (!walker.isUnderWay) {
    return check?.valid === false ? (
      <Hint>The draft has errors, which are listed under Checks. Mend them first.</Hint>
    ) : (
      <WalkStart walker={walker} />
    );
  }
  return (
    <Stack data-own-undo>
      <Group gap={6}>
        <Button size="xs" variant="default" disabled={steps === 0} onClick={walker.back}>
          Step back
        </Button>
        <Button size="xs" variant="default" onClick={walker.end}>
          Start again
        </Button>
        {walk && !error && <SaveButtons walk={walk} origin={walker.origin} />}
      </Group>
      {error ? (
        <ProblemAlert error={error} />
      ) : walk ? (
        <Progress walk={walk} walker={walker} />
      ) : (
        <Loading />
      )}
    </Stack>
  );
}

function Progress({ walk, walker }: { walk: Walk; walker: Walker }): ReactNode {
  const { path, question, error, state, result, sent, context, warnings } = walk;
  return (
    <>
      <Text size="xs" role="status">
        {path.slice(-40).map(inWords).join(' → ')}
      </Text>
      {question ? (
        <QuestionCard
          key={`${walker.steps} ${JSON.stringify(question.schema)} ${state}`}
          question={question}
          walker={walker}
        />
      ) : (
        <Alert color={error === null ? 'green' : 'red'} p="sm">
          {error === null ? `The run completes in “${inWords(state)}”.` : `The run fails: ${error}`}
          {result !== null && <DataView value={result} />}
        </Alert>
      )}
      <Warnings warnings={warnings} />
      {sent.length > 0 && (
        <PanelSection title="A real run would send">
          {sent.slice(-20).map(({ title, text }, index) => (
            <Fold key={index} summary={title}>
              <Quoted label={title}>{text}</Quoted>
            </Fold>
          ))}
        </PanelSection>
      )}
      <PanelSection title="What the run knows">
        <DataView value={context} />
      </PanelSection>
    </>
  );
}
