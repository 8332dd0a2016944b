import { type Plugin, pluginView } from '../api/views.js';
import type { OpenBundle } from '../bundle/open.js';
import type { Session } from './session.js';

export async function upload(
  { api, terminal }: Session,
  { files, bundle }: OpenBundle,
): Promise<Plugin> {
  const { zipOf } = await import('#bundles/files/write-zip');
  terminal.progress(`Uploading ${bundle.manifest.slug} to ${api.url}`);
  return api.request('POST', '/plugins', pluginView, {
    body: await zipOf(files),
    headers: { 'content-type': 'application/zip' },
  });
}
