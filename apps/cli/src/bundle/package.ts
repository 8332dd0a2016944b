import { createHash } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { zipOf } from '#bundles/files/write-zip';
import { outputFile } from '../system/files.js';
import { counted, problemLines } from '../terminal/lines.js';
import type { Terminal } from '../terminal/terminal.js';
import { openBundle } from './open.js';

export async function pack(
  path: string,
  output: string | undefined,
  terminal: Terminal,
): Promise<void> {
  const { files, bundle, warnings } = await openBundle(path);
  const { slug, version } = bundle.manifest;
  const zip = await zipOf(files);
  // A version is free text, and must not choose the folder.
  const file = await outputFile(output ?? '.', `${slug}-${version.replace(/[^\w.+-]/g, '_')}.zip`);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, zip);
  const sha256 = createHash('sha256').update(zip).digest('hex');
  terminal.result({ file, slug, version, files: files.size, bytes: zip.length, sha256, warnings }, [
    ...problemLines([], warnings),
    `Wrote ${file}: ${counted(files.size, 'file')}, ${zip.length} bytes.`,
  ]);
}
