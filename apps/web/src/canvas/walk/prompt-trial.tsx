import {
  Alert,
  Button,
  Checkbox,
  Group,
  Modal,
  Paper,
  SimpleGrid,
  Stack,
  Text,
} from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { byId } from '../../api/by-id.js';
import { api, dataOf, type Schemas } from '../../api/client.js';
import { DataView } from '../../artifacts/data-view.js';
import { Fold } from '../../artifacts/data/fold.js';
import { Empty } from '../../ui/empty.js';
import { Loaded } from '../../ui/loaded.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { type Json, objectOf } from '../document/json.js';
import type { Part, State } from '../document/machine.js';
import { useEditor } from '../editor-context.js';
import { Field } from '../forms/field-slot.js';
import { Hint, Quoted } from '../panels/parts.js';
import { describeRun, usePastRuns } from './past-runs.js';

interface TrialProps {
  state: State;
  part: Part;
  /** Its place among the state's actions. */
  index: number;
}

const MAX_RUNS = 6;
const CHOSEN_AT_FIRST = 3;

export function PromptTrialButton(props: TrialProps): ReactNode {
  const [isOpen, { open, close }] = useDisclosure();
  return (
    <div>
      <Button size="xs" variant="default" onClick={open}>
        Try the prompt on past runs{props.index > 0 && ` (action ${props.index + 1})`}
      </Button>
      <Modal opened={isOpen} onClose={close} title="Try the prompt on past runs" size={1200}>
        <Trial {...props} />
      </Modal>
    </div>
  );
}

function Trial({ state, part, index }: TrialProps): ReactNode {
  const { session, draft, outline, vocabulary } = useEditor();
  const runs = usePastRuns();
  const [ticked, setTicked] = useState<string[]>();
  const chosen = ticked ?? runs.data?.slice(0, CHOSEN_AT_FIRST).map(({ id }) => id) ?? [];
  const key =
    'prompt' in part.action && !('system_prompt' in part.action) ? 'prompt' : 'system_prompt';
  const trial = useMutation({
    async mutationFn() {
      if (!(await session.save())) {
        throw new Error('The draft could not be saved.');
      }
      const body = {
        automation: outline?.slug ?? '',
        state: state.name,
        part: index,
        run_ids: chosen,
      };
      return dataOf(
        api.POST('/api/v1/drafts/{id}/prompt-trials', { ...byId(draft.summary.id), body }),
      );
    },
    meta: { refresh: false },
  });

  return (
    <Loaded
      query={runs}
      empty={
        <Empty title="There are no runs yet">Their input is what the prompt is tried on.</Empty>
      }
    >
      {(past) => (
        <Stack>
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <Field
              schema={{ type: 'string' }}
              value={part.action[key]}
              path={[...part.path, key]}
              label="Instructions"
              guide={vocabulary.guides.action.ai_assess}
              guideKey="system_prompt"
              role="required"
            />
            <Checkbox.Group
              size="xs"
              label={`Runs (up to ${MAX_RUNS})`}
              value={chosen}
              onChange={setTicked}
            >
              <Stack gap={6} mt={4} mah={140} style={{ overflowY: 'auto' }}>
                {past.map((run) => (
                  <Checkbox
                    key={run.id}
                    value={run.id}
                    label={describeRun(run)}
                    disabled={chosen.length >= MAX_RUNS && !chosen.includes(run.id)}
                  />
                ))}
              </Stack>
            </Checkbox.Group>
          </SimpleGrid>
          <Group gap="sm">
            <Button
              loading={trial.isPending}
              disabled={chosen.length === 0}
              onClick={() => trial.mutate()}
            >
              Ask the model
            </Button>
            <Hint>
              This uses tokens. The model gets no tools and no pictures, and no run changes.
            </Hint>
          </Group>
          <ProblemAlert error={trial.error} />
          <SimpleGrid cols={{ base: 1, sm: Math.min(trial.data?.items.length ?? 1, 3) }}>
            {trial.data?.items.map((item) => (
              <Column key={item.run_id} trial={item} />
            ))}
          </SimpleGrid>
        </Stack>
      )}
    </Loaded>
  );
}

function Column({ trial }: { trial: Schemas['PromptTrial'] }): ReactNode {
  const { reference, input, instructions, before, after, problem } = trial;
  return (
    <Paper component="section" aria-label={reference} withBorder p="sm" miw={0}>
      <Stack gap="xs">
        <Text fw={600}>{reference}</Text>
        {problem === null ? (
          <>
            <Hint>{before === null ? 'Now' : comparisonOf(before as Json, after as Json)}</Hint>
            <DataView value={after} />
          </>
        ) : (
          <Alert color="yellow" p="xs">
            {problem}
          </Alert>
        )}
        {before !== null && (
          <Fold summary="The answer in the run" startsOpen>
            <DataView value={before} />
          </Fold>
        )}
        <Fold summary="The input">
          <DataView value={input} />
        </Fold>
        {instructions !== null && (
          <Fold summary="The instructions, filled in">
            <Quoted label="Instructions">{instructions}</Quoted>
          </Fold>
        )}
      </Stack>
    </Paper>
  );
}

function comparisonOf(before: Json, after: Json): string {
  const [old, now] = [objectOf(before), objectOf(after)];
  const keys = Object.keys({ ...old, ...now });
  const differing = keys.filter((key) => JSON.stringify(old[key]) !== JSON.stringify(now[key]));
  if (differing.length > 0) {
    return `Now, differing in ${differing.join(', ')}`;
  }
  return keys.length > 0 || JSON.stringify(before) === JSON.stringify(after)
    ? 'Now, the same as in the run'
    : 'Now, different';
}
