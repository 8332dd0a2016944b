import { useQuery } from '@tanstack/react-query';
import { api, dataOf, type Schemas } from '../../api/client.js';
import { useAutomations } from '../../installations/automations.js';
import { STATUSES } from '../../runs/status.js';
import type { Query } from '../../ui/loaded.js';
import { formatRelative } from '../../ui/time.js';
import { useEditor } from '../editor-context.js';

type Run = Schemas['Run'];

const LATEST = 25;

/** The latest runs of this automation in any environment, or of all if it is installed in none. */
export function usePastRuns(): Query<Run[]> {
  const slug = useEditor().outline?.slug;
  const ids = useAutomations()
    .data?.filter((one) => one.slug === slug)
    .map(({ id }) => id);
  const latestOf = (automation_id?: string): Promise<{ items: Run[] }> =>
    dataOf(api.GET('/api/v1/runs', { params: { query: { automation_id, limit: LATEST } } }));
  return useQuery({
    queryKey: ['past runs', ids],
    enabled: ids !== undefined,
    async queryFn() {
      const pages = await Promise.all(ids?.length ? ids.map(latestOf) : [latestOf()]);
      const runs = pages.flatMap(({ items }) => items);
      return runs.sort((a, b) => b.created_at.localeCompare(a.created_at)).slice(0, LATEST);
    },
  });
}

export function describeRun({ reference, status, created_at }: Run): string {
  return `${reference}, ${formatRelative(created_at)}: ${STATUSES[status].label.toLowerCase()}`;
}
