import { createHash } from 'node:crypto';
import { mkdir, open, readFile, realpath, rename, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { codeOf } from '#platform/errors';

export async function readIfPresent(file: string): Promise<string | undefined> {
  try {
    return await readFile(file, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      return undefined;
    }
    throw error;
  }
}

/** Writes a file that only its owner can read. A crash leaves the old text or the new, whole. */
export async function writePrivately(file: string, text: string): Promise<void> {
  const draft = await open(`${file}.tmp`, 'w', 0o600);
  try {
    await draft.writeFile(text);
    await draft.sync();
  } finally {
    await draft.close();
  }
  await rename(`${file}.tmp`, file);
}

/** A short ASCII name for this very folder. A copy of the folder gets another. */
export async function tagOf(folder: string): Promise<string> {
  const { dev, ino } = await stat(folder);
  const identity = `${dev}:${ino}:${await realpath(folder)}`;
  return `countersign-${createHash('sha256').update(identity).digest('hex').slice(0, 16)}`;
}

/** `target`, or `name` within it if it is a folder. One that ends in a slash is made if need be. */
export async function outputFile(target: string, name: string): Promise<string> {
  if (target.endsWith('/')) {
    await mkdir(target, { recursive: true });
  }
  const found = await stat(target).catch(() => undefined);
  return found?.isDirectory() ? resolve(target, name) : resolve(target);
}
