import { useInfiniteQuery } from '@tanstack/react-query';
import { api, dataOf, type Schemas } from '../api/client.js';
import type { Query } from '../ui/loaded.js';
import type { LiveAnswer, Turn } from './events.js';
import { CHATS_KEY } from './use-answers.js';

export type Chat = Schemas['ChatWithTurns'];

export interface ChatQuery extends Query<Chat> {
  isLoadingEarlier: boolean;
  loadEarlier: () => void;
}

const POLL_MS = 1000;

/** The stored chat, with the answers that are being streamed laid over it. */
export function useChat(id: string, live: LiveAnswer[]): ChatQuery {
  const query = useInfiniteQuery({
    queryKey: [CHATS_KEY, id],
    queryFn: ({ pageParam: cursor }) =>
      dataOf(api.GET('/api/v1/chats/{id}', { params: { path: { id }, query: { cursor } } })),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next_cursor,
    // An answer goes on after a reload, or in another tab, where there is no stream to follow.
    refetchInterval: ({ state }) =>
      live.length === 0 && state.data?.pages[0]?.turns.at(-1)?.status === 'answering' && POLL_MS,
  });
  const pages = query.data?.pages ?? [];
  const [latest] = pages;
  const stored = pages.toReversed().flatMap(({ turns }) => turns);
  const turns = new Map<string, Turn>(
    [...stored, ...live.map(({ turn }) => turn)].map((turn) => [turn.id, turn]),
  );
  return {
    data: latest && {
      ...latest,
      turns: [...turns.values()],
      next_cursor: pages.at(-1)?.next_cursor ?? null,
    },
    error: query.error,
    refetch: query.refetch,
    isLoadingEarlier: query.isFetchingNextPage,
    loadEarlier: () => void query.fetchNextPage(),
  };
}
