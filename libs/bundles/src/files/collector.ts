import { MAX_ENTRIES, MAX_UNPACKED_BYTES, MB } from '../limits.js';
import { BundleError } from '../problems.js';
import { fileProblem, Report } from '../report.js';

/** A bundle's files by their path from its root, with `/` between the folders. */
export type BundleFiles = Map<string, Buffer>;

export const LINK_REFUSED = 'A bundle cannot hold a symbolic link. Put the file itself here.';

// What systems and tools leave behind. A bundle packaged into its own folder is among them.
const IGNORED_NAME =
  /^(?:\..*|__MACOSX|node_modules|Thumbs\.db|desktop\.ini|.*\.(?:sweater|zip))$/is;

export function isIgnored(name: string): boolean {
  return IGNORED_NAME.test(name);
}

export function refusal(file: string, message: string): BundleError {
  return new BundleError([fileProblem(file, message)]);
}

/** Takes in the files of a zip or a folder under the same limits, so that both give the same. */
export class Collector {
  private readonly files: BundleFiles = new Map();
  private readonly report = new Report();
  private entries = 0;
  private bytes = 0;

  countEntries(count: number): void {
    this.entries += count;
    if (this.entries > MAX_ENTRIES) {
      throw refusal('', `A bundle holds at most ${MAX_ENTRIES} files and folders.`);
    }
  }

  countBytes(path: string, count: number): void {
    this.bytes += count;
    if (this.bytes > MAX_UNPACKED_BYTES) {
      throw refusal(path, `A bundle holds at most ${MAX_UNPACKED_BYTES / MB} MB when unpacked.`);
    }
  }

  add(path: string, content: Buffer): void {
    // macOS writes accented names decomposed, other systems composed.
    const composed = path.normalize('NFC');
    if (this.files.get(composed)?.equals(content) === false) {
      this.refuse(composed, 'The bundle holds two different files under this name.');
    }
    this.files.set(composed, content);
  }

  refuse(path: string, message: string): void {
    this.report.errors.add(fileProblem(path, message));
  }

  finish(): BundleFiles {
    this.report.throwIfFailed();
    return withoutEnclosingFolder(this.files);
  }
}

export function withoutEnclosingFolder(files: BundleFiles): BundleFiles {
  const paths = [...files.keys()];
  const manifest = paths.find((path) => /^[^/]+\/plugin\.json$/i.test(path));
  const folder = manifest?.slice(0, manifest.indexOf('/') + 1);
  if (folder === undefined || !paths.every((path) => path.startsWith(folder))) {
    return files;
  }
  return new Map([...files].map(([path, content]) => [path.slice(folder.length), content]));
}
