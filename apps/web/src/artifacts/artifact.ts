import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api, apiUrl, dataOf, type Schemas } from '../api/client.js';

export type Artifact = Schemas['Artifact'];

/** One version, with what the server reads in it. */
export type ReadArtifact = Artifact & Schemas['ParsedArtifact'];

/** What drawing needs, which a chat's artifact has as well as a run's. */
export type Drawable = Pick<Artifact, 'name' | 'type' | 'content' | 'valid' | 'problems'> &
  Schemas['ParsedArtifact'];

/** While a new version loads the old one stays, whole: nobody acts on words that are not shown. */
export function useReadArtifact(artifact: Artifact): UseQueryResult<ReadArtifact> {
  const { id, sent_at } = artifact;
  return useQuery({
    queryKey: ['parsed-artifact', id, sent_at],
    queryFn: async (): Promise<ReadArtifact> => ({
      ...artifact,
      ...(await dataOf(api.GET('/api/v1/artifacts/{id}/parsed', { params: { path: { id } } }))),
    }),
    placeholderData: keepPreviousData,
    staleTime: 'static',
  });
}

export function saveVersion(id: string, content: string): Promise<Artifact> {
  const request = { params: { path: { id } }, body: { content } };
  return dataOf(api.POST('/api/v1/artifacts/{id}/versions', request));
}

export function downloadUrl({ id }: Artifact, format = ''): string {
  return apiUrl(`/artifacts/${id}/download${format && `?format=${format}`}`);
}

/** The content as its author would write it. */
export function sourceOf({ content }: Pick<Artifact, 'content'>): string {
  return typeof content === 'string' ? content : JSON.stringify(content, null, 2);
}
