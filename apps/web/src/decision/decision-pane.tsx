import { Alert, Anchor, Button, Group, Stack, Text, Title } from '@mantine/core';
import { type ReactNode, useCallback, useMemo, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { $api } from '../api/client.js';
import { fieldErrors } from '../api/problem.js';
import { ArtifactView } from '../artifacts/artifact-view.js';
import { UnsavedContext } from '../artifacts/unsaved.js';
import { labelOfOption, Marks, TimeLeft } from '../queue/marks.js';
import { forgetKept, useKept } from '../session/kept.js';
import { useSession } from '../session/session.js';
import { Loaded } from '../ui/loaded.js';
import { ProblemAlert } from '../ui/problem-alert.js';
import { toast } from '../ui/toast.js';
import { correctionsOf } from './cautions.js';
import { type Detail, type Finding, findingsOf } from './context.js';
import classes from './decision.module.css';
import { Discussion } from './discussion.js';
import { Facts } from './facts.js';
import { Handling } from './handling.js';
import { Options, Standing } from './options.js';
import { Originals } from './originals.js';
import { useEntries } from './use-entries.js';

const REFRESH_MS = 4000;

export function DecisionPane({ id, onDone }: { id: string; onDone: () => void }): ReactNode {
  // Never from the cache: what is first shown is what counts as read.
  const query = $api.useQuery(
    'get',
    '/api/v1/decisions/{id}',
    { params: { path: { id } } },
    { refetchInterval: REFRESH_MS, gcTime: 0 },
  );
  return (
    <Loaded query={query}>{(decision) => <Decision decision={decision} onDone={onDone} />}</Loaded>
  );
}

function Decision({ decision, onDone }: { decision: Detail; onDone: () => void }): ReactNode {
  const { id, revision, can_decide, run_reference } = decision;
  const entries = useEntries(decision);
  const [readRevision, setReadRevision] = useState(revision);
  const [note = '', setNote] = useKept<string>(`${id} note`);
  const [unsaved, setUnsaved] = useState<string[]>([]);
  const reportUnsaved = useCallback((name: string, isUnsaved: boolean) => {
    setUnsaved((names) => [...names.filter((one) => one !== name), ...(isUnsaved ? [name] : [])]);
  }, []);
  const { user } = useSession();
  const [asked, setAsked] = useState<Finding>();
  const findings = useMemo(() => findingsOf(decision.context), [decision.context]);
  const resolve = $api.useMutation('post', '/api/v1/decisions/{id}/resolve');
  const errors = fieldErrors(resolve.error);

  function choose(option: string): void {
    const body = { option, note, fields: entries.changed, revision: readRevision };
    resolve.mutate(
      { params: { path: { id } }, body },
      {
        onSuccess({ status }) {
          forgetKept(user.id, id);
          toast(
            `${run_reference}: ${labelOfOption(decision, option)}${status === 'pending' ? '. It waits for more votes.' : ''}`,
          );
          onDone();
        },
      },
    );
  }

  function readAgain(): void {
    setReadRevision(revision);
    resolve.reset();
  }

  // What is chosen is what is stored, so that must be what is on the screen.
  const mayChoose = can_decide && unsaved.length === 0;
  const hasChanged = revision > readRevision && !resolve.isPending;
  return (
    <article className={classes.decision} aria-label={run_reference}>
      <Question decision={decision} onDone={onDone} />
      <div className={classes.body} tabIndex={0} role="group" aria-label="Details">
        <div className={classes.columns}>
          <Stack gap="lg" miw={0}>
            <Cautions decision={decision} />
            <Facts
              decision={decision}
              entries={entries}
              errors={errors}
              findings={findings}
              onShow={(finding) => setAsked({ ...finding })}
            />
            <UnsavedContext value={reportUnsaved}>
              {decision.artifacts.map((artifact) => (
                <ArtifactView
                  key={artifact.name}
                  artifact={artifact}
                  canEdit={can_decide}
                  onChanged={() => setReadRevision((read) => read + 1)}
                />
              ))}
            </UnsavedContext>
            <Discussion decision={decision} />
          </Stack>
          <Originals decision={decision} findings={[...findings.values()]} asked={asked} />
        </div>
      </div>
      <Stack component="footer" gap="xs" className={classes.footer}>
        {!can_decide && <Standing decision={decision} />}
        {!can_decide && note !== '' && !resolve.isSuccess && !resolve.isPending && (
          <Text c="dimmed" lineClamp={4} style={{ whiteSpace: 'pre-wrap' }}>
            Your note, which is not sent: {note}
          </Text>
        )}
        {can_decide && unsaved.length > 0 && (
          <Text role="alert" fw={500}>
            Save, send or discard what you have entered in “{unsaved.join('”, “')}” before you
            choose.
          </Text>
        )}
        {mayChoose && hasChanged && (
          <Group gap="xs" justify="space-between" role="alert">
            <Text fw={500}>This has been changed since you opened it.</Text>
            <Button variant="default" onClick={readAgain}>
              Go on with the new version
            </Button>
          </Group>
        )}
        {mayChoose && !hasChanged && (
          <>
            <ProblemAlert
              error={resolve.error}
              except={['note', ...entries.fields.map(({ key }) => `fields.${key}`)]}
            />
            <Options
              decision={decision}
              note={note}
              onNote={(text) => setNote(text || undefined)}
              noteError={errors.note}
              sending={resolve.isPending ? resolve.variables.body?.option : undefined}
              onChoose={choose}
            />
          </>
        )}
      </Stack>
    </article>
  );
}

function Question({ decision, onDone }: { decision: Detail; onDone: () => void }): ReactNode {
  const { search } = useLocation();
  return (
    <header className={classes.header}>
      <Group gap="xs" justify="space-between" style={{ rowGap: 0 }}>
        <Group gap={6} style={{ rowGap: 0 }}>
          <Anchor
            component={Link}
            to={{ pathname: '/', search }}
            className={classes.back}
            underline="hover"
          >
            <span aria-hidden>← </span>Queue
          </Anchor>
          <Text size="xs" c="dimmed">
            {decision.run_reference} · {decision.automation_name} ·
          </Text>
          <TimeLeft decision={decision} />
          <Marks decision={decision} />
        </Group>
        <Handling decision={decision} onHandedOver={onDone} />
      </Group>
      <Title order={2} fz="1.25rem" className={classes.title} tabIndex={0}>
        {decision.title}
      </Title>
    </header>
  );
}

/** The question was worded before any correction, so corrections come first. */
function Cautions({ decision }: { decision: Detail }): ReactNode {
  const { warnings, description } = decision;
  const changes = correctionsOf(decision);
  const cautions = [...changes, ...warnings];
  return (
    <>
      {cautions.length > 0 && (
        <Alert color="yellow" p="sm" role="note">
          <Stack gap={4}>
            {cautions.map((caution, index) => (
              <Text key={index} fw={index < changes.length ? 600 : undefined}>
                {caution}
              </Text>
            ))}
          </Stack>
        </Alert>
      )}
      {description && <Text style={{ whiteSpace: 'pre-wrap' }}>{description}</Text>}
    </>
  );
}
