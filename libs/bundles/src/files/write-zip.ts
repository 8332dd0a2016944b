import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { MAX_ZIP_BYTES, MB } from '../limits.js';
import { type BundleFiles, refusal } from './collector.js';
import { sortedByPath } from './digest.js';

/** Neither the files' times and modes nor the machine's time zone get into the zip. */
export async function zipOf(files: BundleFiles): Promise<Buffer> {
  // The old DOS field holds local time, so a local date is the same bytes everywhere.
  const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, mode: 0o100644 };
  const zip = new yazl.ZipFile();
  for (const [path, content] of sortedByPath(files)) {
    zip.addBuffer(content, path, options);
  }
  zip.end();
  const bytes = await buffer(zip.outputStream);
  if (bytes.length > MAX_ZIP_BYTES) {
    throw refusal('', `A zipped bundle is at most ${MAX_ZIP_BYTES / MB} MB.`);
  }
  return bytes;
}
