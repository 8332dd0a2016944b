import { Alert, Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api/client.js';
import { DataView } from '../../artifacts/data-view.js';
import { Fold } from '../../artifacts/data/fold.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { Form } from '../../ui/form.js';
import { Loading } from '../../ui/loaded.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { toast } from '../../ui/toast.js';
import { Warnings } from '../../ui/warnings.js';
import { inWords } from '../../ui/words.js';
import { baseNameOf, jsonFilesIn, slugFrom } from '../document/files.js';
import { print } from '../document/json-print.js';
import { freeName, type JsonObject } from '../document/json.js';
import { useEditor } from '../editor-context.js';
import { Hint, PanelSection, Quoted } from '../panels/parts.js';
import { QuestionCard } from './question.js';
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
        {walk && !error && (
          <DialogButton label="Save as a test" button={{ size: 'xs' }}>
            {(close) => <SaveForm walk={walk} onDone={close} />}
          </DialogButton>
        )}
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

function SaveForm({ walk, onDone }: { walk: Walk; onDone: () => void }): ReactNode {
  const { session } = useEditor();
  const [name, setName] = useInputState(`Ends in ${walk.state}`);

  function save(): void {
    session.change((files) => {
      const slug = freeName(
        slugFrom(name) || 'test',
        jsonFilesIn(files, 'tests').map(baseNameOf),
        '-',
      );
      return {
        ...files,
        [`tests/${slug}.json`]: `${print({ name, ...(walk.test as JsonObject) })}\n`,
      };
    });
    toast('The test is saved, and now runs with every change.');
    onDone();
  }

  return (
    <Form change={{ isPending: false, error: undefined }} onSubmit={save} submitLabel="Save">
      <TextInput
        label="Name of the test"
        description="The input and the answers become a part of the bundle. Mind real people's data."
        required
        maxLength={200}
        data-autofocus
        value={name}
        onChange={setName}
      />
    </Form>
  );
}
