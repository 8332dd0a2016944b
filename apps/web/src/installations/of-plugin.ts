import { useQuery } from '@tanstack/react-query';
import { api, type Schemas } from '../api/client.js';
import { allItems } from '../ui/paged.js';

/** The installations of any of these plugins, once they are loaded. */
export function useInstallationsOf(
  pluginIds: (string | null)[],
): Schemas['Installation'][] | undefined {
  const { data } = useQuery({
    queryKey: ['every installation'],
    queryFn: () =>
      allItems((cursor) => api.GET('/api/v1/installations', { params: { query: { cursor } } })),
  });
  return data?.filter(({ plugin_id }) => pluginIds.includes(plugin_id));
}
