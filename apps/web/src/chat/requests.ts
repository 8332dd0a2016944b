import { api, type Schemas } from '../api/client.js';

/** Sends something that is answered with a stream. */
export type Asking = () => Promise<{ response: Response }>;

const AS_STREAM = { headers: { Accept: 'text/event-stream' }, parseAs: 'stream' } as const;

export function firstMessage({ installation_id, slug }: Schemas['Skill'], message: string): Asking {
  const params = { path: { id: installation_id, slug } };
  return () =>
    api.POST('/api/v1/installations/{id}/skills/{slug}/chats', {
      ...AS_STREAM,
      params,
      body: { message },
    });
}

export function nextMessage(id: string, message: string): Asking {
  const params = { path: { id } };
  return () => api.POST('/api/v1/chats/{id}/messages', { ...AS_STREAM, params, body: { message } });
}

export function anotherTry(id: string): Asking {
  return () => api.POST('/api/v1/chats/{id}/retry', { ...AS_STREAM, params: { path: { id } } });
}
