import { fileURLToPath } from 'node:url';
import { packageUrl } from '#platform/package';
import { type BundleFiles, readFolder } from './files.js';

/** A folder that ships with Countersign, such as an example bundle. */
export function readPackagedFolder(path: string): Promise<BundleFiles> {
  return readFolder(fileURLToPath(packageUrl(path)));
}
