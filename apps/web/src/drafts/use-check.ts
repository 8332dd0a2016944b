import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { byId } from '../api/by-id.js';
import { api, dataOf, type Schemas } from '../api/client.js';
import { retryWhenBusy } from '../api/query-client.js';
import type { Query } from '../ui/loaded.js';

/** What validation and the tests say. Until that is known, it gives what they said of the version before. */
export function useCheck(id: string, version: number): Query<Schemas['DraftCheck']> {
  return useQuery({
    queryKey: ['draft check', id, version],
    queryFn: () => dataOf(api.GET('/api/v1/drafts/{id}/check', byId(id))),
    placeholderData: keepPreviousData,
    staleTime: 'static',
    gcTime: 10_000,
    retry: retryWhenBusy,
  });
}
