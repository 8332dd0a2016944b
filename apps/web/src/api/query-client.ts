import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { problemOf } from './problem.js';

export const SESSION_KEY = ['session'];

/** A refusal may mean that the session ended, or that another tab replaced its CSRF token. */
export function checkSession(error: unknown): void {
  if ([401, 403].includes(problemOf(error).status)) {
    void queryClient.invalidateQueries({ queryKey: SESSION_KEY });
  }
}

/** For work of which the server does only a little at once, and asks the rest to come again. */
export function retryWhenBusy(failures: number, error: unknown): boolean {
  const { status } = problemOf(error);
  return failures < 4 && (status === 0 || status === 429 || status >= 500);
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: checkSession }),
  mutationCache: new MutationCache({
    onError: checkSession,
    // Every change refreshes what is on screen, unless it has `meta: { refresh: false }`.
    onSuccess(_data, _variables, _context, mutation) {
      if (mutation.meta?.refresh !== false) {
        void queryClient.invalidateQueries();
      }
    },
  }),
  defaultOptions: {
    queries: {
      // The server is often on the same machine or network, so "offline" says little.
      networkMode: 'always',
      retry(failures, error) {
        const { status } = problemOf(error);
        return failures < 1 && (status === 0 || status >= 500);
      },
    },
    mutations: { networkMode: 'always' },
  },
});
