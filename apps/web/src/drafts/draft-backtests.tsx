import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { byId } from '../api/by-id.js';
import { api, dataOf, type Schemas } from '../api/client.js';
import { Findings, SHOWN_FINDINGS } from '../installations/backtest-panel.js';
import { useInstallationsOf } from '../installations/of-plugin.js';
import { Loading } from '../ui/loaded.js';
import { ProblemAlert } from '../ui/problem-alert.js';
import { Section } from '../ui/section.js';

export interface Trial {
  environment: string;
  backtest?: Schemas['Backtest'];
  error?: unknown;
}

const LATEST_RUNS = 1000;
const POLL_MS = 400;

/** One for each installation of the plugin, once all have ended. They start by themselves. */
export function useDraftBacktests(
  draftId: string,
  version: number,
  pluginId: string | null,
): Trial[] | undefined {
  const installations = useInstallationsOf([pluginId]);
  return useQuery({
    queryKey: ['draft backtests', draftId, version, installations?.map(({ id }) => id)],
    enabled: installations !== undefined,
    async queryFn({ signal }) {
      const trials: Trial[] = [];
      // In turn, since a company runs only a few at once.
      for (const { id, environment } of installations ?? []) {
        const outcome = await finishedBacktest(draftId, id, signal).then(
          (backtest) => ({ backtest }),
          (error: unknown) => ({ error }),
        );
        trials.push({ environment, ...outcome });
      }
      return trials;
    },
    staleTime: 'static',
    gcTime: 0,
  }).data;
}

async function finishedBacktest(
  draftId: string,
  installationId: string,
  signal: AbortSignal,
): Promise<Schemas['Backtest']> {
  const body = { installation_id: installationId, limit: LATEST_RUNS };
  let backtest = await dataOf(
    api.POST('/api/v1/drafts/{id}/backtests', { ...byId(draftId), body, signal }),
  );
  while (backtest.status === 'running') {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const params = { path: { id: backtest.id }, query: { limit: SHOWN_FINDINGS } };
    backtest = await dataOf(api.GET('/api/v1/backtests/{id}', { params, signal }));
  }
  return backtest;
}

export function DraftBacktests({ trials }: { trials: Trial[] | undefined }): ReactNode {
  return (
    <Section
      title="Backtest"
      description="The latest finished runs are replayed on the draft, with the answers that they got. Nothing is sent."
    >
      {!trials && <Loading />}
      {trials?.length === 0 && (
        <Text>It is installed nowhere, so there is no run to try it on.</Text>
      )}
      {trials?.map(({ environment, backtest, error }, index) => (
        <div key={index}>
          <Text fw={500} mb={4}>
            In {environment}
          </Text>
          {backtest ? <Findings backtest={backtest} /> : <ProblemAlert error={error} />}
        </div>
      ))}
    </Section>
  );
}
