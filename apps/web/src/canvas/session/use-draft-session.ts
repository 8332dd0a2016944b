import { useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { byId } from '../../api/by-id.js';
import { api, dataOf } from '../../api/client.js';
import type { Query } from '../../ui/loaded.js';
import { DraftSession } from './draft-session.js';

const REFRESH_MS = 5000;

/** They outlive the screen, so that going to another one loses nothing that is unsaved. */
const sessions = new Map<string, DraftSession>();

window.addEventListener('beforeunload', (event) => {
  if ([...sessions.values()].some((session) => !session.state().isSaved)) {
    event.preventDefault();
  }
});

async function open(id: string): Promise<DraftSession> {
  const known = sessions.get(id);
  await known?.refresh();
  const session = known ?? new DraftSession(await dataOf(api.GET('/api/v1/drafts/{id}', byId(id))));
  sessions.set(id, session);
  return session;
}

export function forgetSession(id: string): void {
  sessions.delete(id);
}

/** The draft's session, which keeps up with what others save while the screen is open. */
export function useDraftSession(id: string): Query<DraftSession> {
  const query = useQuery({
    queryKey: ['draft session', id],
    queryFn: () => open(id),
    refetchInterval: REFRESH_MS,
    structuralSharing: false,
  });
  const session = query.data;
  useEffect(() => () => void session?.save(), [session]);
  return query;
}
