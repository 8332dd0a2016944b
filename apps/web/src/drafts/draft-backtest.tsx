import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { byId } from '../api/by-id.js';
import { api, dataOf, type Schemas } from '../api/client.js';
import { retryWhenBusy } from '../api/query-client.js';
import { WatchedBacktest } from '../installations/backtest-panel.js';
import { Loading } from '../ui/loaded.js';
import { ProblemAlert } from '../ui/problem-alert.js';

interface DraftBacktestProps {
  draftId: string;
  version: number;
  installation: Schemas['Installation'];
}

const LATEST_RUNS = 1000;

/** It starts by itself, once for each version of the draft. */
export function DraftBacktest({ draftId, version, installation }: DraftBacktestProps): ReactNode {
  const body = { installation_id: installation.id, limit: LATEST_RUNS };
  const { data, error } = useQuery({
    queryKey: ['draft backtest', draftId, version, installation.id],
    queryFn: () => dataOf(api.POST('/api/v1/drafts/{id}/backtests', { ...byId(draftId), body })),
    staleTime: 'static',
    gcTime: 0,
    retry: retryWhenBusy,
  });
  return (
    <div>
      <Text fw={500} mb={4}>
        In {installation.environment}
      </Text>
      {data ? (
        <WatchedBacktest id={data.id} />
      ) : error ? (
        <ProblemAlert error={error} />
      ) : (
        <Loading />
      )}
    </div>
  );
}
