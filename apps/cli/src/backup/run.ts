import { readSettings } from '#platform/settings';
import { SECRET_KEY_FILE } from '#server/keys';
import type { Report } from '../embedded/service.js';
import { outputFile } from '../system/files.js';
import { counted } from '../terminal/lines.js';
import type { Terminal } from '../terminal/terminal.js';
import { type Manifest, rowsOf } from './manifest.js';
import { withDatabase } from './reach-database.js';
import { BackupFile } from './read.js';
import { release, restoreBackup } from './restore.js';
import { keysInFolder, writeBackup } from './write.js';

const RELEASED = 'Released: runs go on, and mail is sent, as soon as a server runs on this data.';
const HELD = [
  'It is held: nothing executes or is sent. Steps taken since the backup will be taken again.',
  'Start the server, cancel the runs that must not repeat, and then: countersign restore --release',
];

export async function backUp(
  target: string | undefined,
  withKeys: boolean,
  terminal: Terminal,
): Promise<void> {
  const settings = readSettings(process.env);
  const file = await fileFor(target ?? '.');
  const keys = withKeys ? await keysInFolder(settings) : {};
  const manifest = await withDatabase(settings, reaching(terminal, false), (url) =>
    writeBackup(file, url, keys),
  );
  const hasKey = manifest.keys[SECRET_KEY_FILE] !== undefined;
  terminal.result({ file, ...summaryOf(manifest), has_secret_key: hasKey }, [
    `Wrote ${contentsOf(manifest)} to ${file}.`,
    hasKey
      ? 'It holds the secret key, so keep it as safe as the server.'
      : 'It does not hold the secret key, which a restore needs: keep that too.',
  ]);
}

export async function restore(
  file: string,
  andRelease: boolean,
  terminal: Terminal,
): Promise<void> {
  const settings = readSettings(process.env);
  const backup = await BackupFile.open(file);
  try {
    const manifest = await backup.manifest();
    await withDatabase(settings, reaching(terminal, true), async (url) => {
      await restoreBackup(backup, manifest, url, settings);
      if (andRelease) {
        await release(url);
      }
    });
    terminal.result({ ...summaryOf(manifest), held: !andRelease }, [
      `Restored ${contentsOf(manifest)}, as of ${manifest.taken_at}.`,
      ...(andRelease ? [RELEASED] : HELD),
    ]);
  } finally {
    backup.close();
  }
}

export async function releaseRestored(terminal: Terminal): Promise<void> {
  const released = await withDatabase(
    readSettings(process.env),
    reaching(terminal, false),
    release,
  );
  terminal.result({ released, held: false }, [released ? RELEASED : 'Nothing is held.']);
}

function reaching(terminal: Terminal, mayCreate: boolean): { report: Report; mayCreate: boolean } {
  return {
    mayCreate,
    report: (line) => {
      terminal.progress(line);
    },
  };
}

/** In a folder, a file is named after the time. */
function fileFor(target: string): Promise<string> {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  return outputFile(target, `countersign-${time}.zip`);
}

function summaryOf(manifest: Manifest): { taken_at: string; companies: number; runs: number } {
  return {
    taken_at: manifest.taken_at,
    companies: rowsOf(manifest, 'companies'),
    runs: rowsOf(manifest, 'runs'),
  };
}

function contentsOf(manifest: Manifest): string {
  const { companies, runs } = summaryOf(manifest);
  return `${counted(runs, 'run')} of ${companies} ${companies === 1 ? 'company' : 'companies'}`;
}
