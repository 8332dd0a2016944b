import type { BundleFiles } from './files/collector.js';
import { sortedByPath } from './files/digest.js';
import { fileProblem, type Report } from './report.js';
import { nearest } from './suggest.js';

const FOLDERS = {
  automations: { pattern: /^automations\/[^/]+\.json$/i, most: 50 },
  blueprints: { pattern: /^blueprints\/[^/]+\.json$/i, most: 20 },
  tools: { pattern: /^tools\/[^/]+\.json$/i, most: 10 },
  skills: { pattern: /^skills\/[^/]+\.json$/i, most: 20 },
  templates: { pattern: /^templates\/[^/]+\.json$/i, most: 50 },
  tests: { pattern: /^tests\/[^/]+\.json$/i, most: 500 },
  docs: { pattern: /^docs\/.+\.md$/i, most: 50 },
};
export type Folder = keyof typeof FOLDERS;

const MANIFEST = /^plugin\.json$/i;
const UNREAD_BUT_EXPECTED = /^(?:images\/.+|(?:readme|licen[cs]e|changelog|notice)(?:\.\w+)?)$/i;

export type File = [path: string, content: Buffer];

/** Finds a bundle's files by what they hold. Letter case is free, as it is on Windows and macOS. */
export class Layout {
  private readonly files: File[];

  constructor(
    files: BundleFiles,
    private readonly report: Report,
  ) {
    this.files = sortedByPath(files);
  }

  manifest(): File | undefined {
    const [first, second] = this.matching(MANIFEST);
    if (second) {
      this.report.errors.add(fileProblem(second[0], 'A bundle has only one plugin.json.'));
    }
    if (!first) {
      const message = `The bundle has no plugin.json at its top.${this.manifestHint()}`;
      this.report.errors.add(fileProblem('plugin.json', message));
    }
    return first;
  }

  filesIn(folder: Folder): File[] {
    const { pattern, most } = FOLDERS[folder];
    const files = this.matching(pattern);
    const firstTooMany = files[most];
    if (firstTooMany) {
      const message = `A bundle holds at most ${most} ${folder}; this one has ${files.length}.`;
      this.report.errors.add(fileProblem(firstTooMany[0], message));
    }
    return files.slice(0, most);
  }

  warnOfStrayFiles(): void {
    // It is the wrong folder then, and a warning for each file would hide that.
    if (this.matching(MANIFEST).length === 0) {
      return;
    }
    for (const [path] of this.files.filter(([candidate]) => !isInKnownPlace(candidate))) {
      const message = `The format has no place for this file, so it is not read.${hintFor(path)}`;
      this.report.warnings.add(fileProblem(path, message));
    }
  }

  private matching(pattern: RegExp): File[] {
    return this.files.filter(([path]) => pattern.test(path));
  }

  private manifestHint(): string {
    const [deeper] = this.matching(/\/plugin\.json$/i);
    if (deeper) {
      return ` There is one at ${deeper[0]}: use the folder that holds it, and nothing beside it.`;
    }
    const misnamed = this.files.find(
      ([path]) => MANIFEST.test(withoutTxt(path)) || nearest(path, ['plugin.json']),
    );
    return misnamed ? ` Found "${misnamed[0]}". Did you mean "plugin.json"?` : '';
  }
}

function isInKnownPlace(path: string): boolean {
  const patterns = Object.values(FOLDERS).map(({ pattern }) => pattern);
  return [MANIFEST, UNREAD_BUT_EXPECTED, ...patterns].some((pattern) => pattern.test(path));
}

function hintFor(path: string): string {
  const segments = withoutTxt(path).split('/');
  const folder = nearest(segments[0] ?? '', [...Object.keys(FOLDERS), 'images']);
  const meant = `${folder ?? ''}/${segments.at(-1) ?? ''}`;
  return segments.length > 1 && isInKnownPlace(meant) ? ` Did you mean "${meant}"?` : '';
}

/** Notepad adds `.txt`, and Explorer then hides it. */
function withoutTxt(path: string): string {
  return path.replace(/\.txt$/i, '');
}

export function isIn(folder: Folder, path: string): boolean {
  return FOLDERS[folder].pattern.test(path);
}

export function isManifest(path: string): boolean {
  return MANIFEST.test(path);
}
