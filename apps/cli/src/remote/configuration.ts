import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { z } from 'zod';
import { messageOf } from '#platform/errors';
import type { ApiClient } from '../api/client.js';
import { CommandError } from '../command-error.js';
import { pairs } from '../options.js';
import { WrongCall } from '../wrong-call.js';

export interface ConfigurationOptions {
  set?: Record<string, string>;
  secret?: Record<string, string>;
  role?: Record<string, string>;
  file?: Record<string, string>;
}

interface SettingFile {
  key: string;
  filename: string;
  content: Buffer;
}

export function withConfigurationOptions(command: Command): Command {
  return command
    .option('--set <key=value>', 'a setting; repeat it for more', pairs)
    .option(
      '--secret <name[=value]>',
      'a secret; with no value, from the variable of that name',
      secrets,
    )
    .option('--role <role=addresses>', "a role's addresses", pairs)
    .option('--file <key=path>', 'the file of a file setting', pairs);
}

/** An argument can be read by others on the machine, and a variable cannot. */
function secrets(text: string, earlier?: Record<string, string>): Record<string, string> {
  if (text.includes('=')) {
    return pairs(text, earlier);
  }
  const value = process.env[text] ?? process.env[text.toUpperCase()];
  if (!value) {
    throw new WrongCall('--secret takes name=value, or the name of a variable that is set.');
  }
  return { ...earlier, [text]: value };
}

/** As the API names them. */
export function configurationOf({
  set,
  secret,
  role,
}: ConfigurationOptions): Record<string, Record<string, string> | undefined> {
  return { settings: set, secrets: secret, role_addresses: role };
}

export function readFiles(paths: Record<string, string> = {}): Promise<SettingFile[]> {
  return Promise.all(
    Object.entries(paths).map(async ([key, path]) => ({
      key,
      filename: basename(path),
      content: await readFile(path).catch((error: unknown) => {
        throw new WrongCall(`Cannot read ${path}: ${messageOf(error)}`);
      }),
    })),
  );
}

/** `done` says what has happened all the same, should a file be refused. */
export async function uploadFiles(
  api: ApiClient,
  installationId: string,
  files: SettingFile[],
  done: string,
): Promise<void> {
  for (const { key, filename, content } of files) {
    const path = `/installations/${installationId}/files/${encodeURIComponent(key)}`;
    await api
      .request('PUT', path, z.unknown(), { query: { filename }, body: content })
      .catch((error: unknown) => {
        throw new CommandError(`${done}, but without ${filename}: ${messageOf(error)}`);
      });
  }
}
