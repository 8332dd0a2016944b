import {
  Alert,
  Anchor,
  Badge,
  Button,
  Checkbox,
  Group,
  Progress,
  Stack,
  Text,
} from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { $api, type Schemas } from '../api/client.js';
import { Loaded } from '../ui/loaded.js';
import { ProblemAlert } from '../ui/problem-alert.js';
import { Section } from '../ui/section.js';

type Backtest = Schemas['Backtest'];

export const SHOWN_FINDINGS = 100;

export function BacktestPanel({
  installationId,
  revision,
  settings,
}: {
  installationId: string;
  revision: number;
  /** Tried in place of the installation's own. */
  settings?: Record<string, unknown>;
}): ReactNode {
  const [callsModel, setCallsModel] = useState(false);
  const start = $api.useMutation('post', '/api/v1/installations/{id}/backtests');
  const run = (): void =>
    start.mutate({
      params: { path: { id: installationId } },
      body: { revision, settings, call_model: callsModel },
    });
  return (
    <Section
      title="Try it on past runs"
      description={`Finished runs are replayed ${settings ? 'with these settings' : 'on this revision'}, and get the answers that they got. Nothing is sent.`}
    >
      <Group>
        <Button variant="default" loading={start.isPending} onClick={run}>
          Run a backtest
        </Button>
        <Checkbox
          label="Ask the model again where a step has changed (uses tokens)"
          checked={callsModel}
          onChange={(event) => setCallsModel(event.currentTarget.checked)}
        />
      </Group>
      <ProblemAlert error={start.error} />
      {start.data && <Watched id={start.data.id} />}
    </Section>
  );
}

function Watched({ id }: { id: string }): ReactNode {
  const query = $api.useQuery(
    'get',
    '/api/v1/backtests/{id}',
    { params: { path: { id }, query: { limit: SHOWN_FINDINGS } } },
    { refetchInterval: ({ state }) => state.data?.status === 'running' && 500 },
  );
  return <Loaded query={query}>{(backtest) => <Findings backtest={backtest} />}</Loaded>;
}

export function leavesPeopleOut({ skipping_person, unasked }: Backtest): boolean {
  return skipping_person + unasked > 0;
}

export function Findings({ backtest }: { backtest: Backtest }): ReactNode {
  const {
    status,
    error,
    done,
    total,
    changed,
    skipping_person,
    unasked,
    calling,
    items,
    field_scores,
  } = backtest;
  if (status === 'running') {
    return (
      <Progress value={(100 * done) / total} aria-label={`Replayed ${done} of ${total} runs`} />
    );
  }
  if (status === 'failed') {
    return <Alert color="red">The backtest failed: {error}</Alert>;
  }
  return (
    <Stack gap="xs">
      <Alert role="status" p="sm" color={leavesPeopleOut(backtest) || calling > 0 ? 'red' : 'gray'}>
        {total === 0
          ? 'There is no finished run to try it on.'
          : `${changed} of ${total} runs would end differently.`}
        {skipping_person > 0 && ` In ${skipping_person}, a person decided and now none would.`}
        {calling > 0 && ` ${calling} of them would make a call that was not made then.`}
        {unasked > 0 && ` Another ${unasked} would end the same, but skip a person who was asked.`}
      </Alert>
      {changed + unasked > 0 && backtest.revision !== null && (
        <Text c="dimmed">
          Each run is compared with how it went then, so changes made since show here too.
        </Text>
      )}
      {field_scores.map(({ path, compared, right_before, right_after }) => (
        <Text key={path}>
          {path}: the model now agrees with the reviewer in {right_after} of {compared}, and did in{' '}
          {right_before}.
        </Text>
      ))}
      {items.map(({ run_id, reference, skips_person, new_calls = [], before, after }) => (
        <div key={run_id}>
          <Group gap="xs">
            <Anchor component={Link} to={`/runs/${run_id}`}>
              {reference}
            </Anchor>
            {skips_person && <Badge color="red">No person is asked</Badge>}
            {new_calls.map((state) => (
              <Badge key={state} color="red">
                New call in “{state}”
              </Badge>
            ))}
          </Group>
          <Text c="dimmed">Was: {inWords(before)}</Text>
          <Text>Now: {inWords(after)}</Text>
        </div>
      ))}
      {changed > items.length && (
        <Text c="dimmed">These are the first {SHOWN_FINDINGS}. The command line lists all.</Text>
      )}
    </Stack>
  );
}

function inWords({ status, state, decisions, error }: Backtest['items'][number]['after']): string {
  if (state === null) {
    return 'its automation is removed';
  }
  const decided = decisions.map(({ by, outcome }) => `, after ${by} chose "${outcome}"`).join('');
  return error ?? `${status === 'would_ask' ? 'would ask' : status} in "${state}"${decided}`;
}
