import { valueIn } from '#bundles/json/value';
import { isIn, isManifest } from '#bundles/layout';
import type { Json } from '#machine/json';
import type { Texts } from './load.js';
import { pointsOf, settingPoints } from './points.js';
import type { FileChange } from './views.js';
import {
  isWrittenAlike,
  objectOf,
  statesOf,
  writtenManifest,
  type WrittenPart,
  writtenParts,
} from './written.js';

const MAX_SHOWN_CHARACTERS = 600_000;
const MAX_SHOWN_IN_ALL = 1_500_000;

/** What publishing `after` in the place of `before` changes, file by file. */
export function differenceOf(texts: { before: Texts; after: Texts }): { files: FileChange[] } {
  const before = new Map(Object.entries(texts.before));
  const after = new Map(Object.entries(texts.after));
  const paths = [...new Set([...before.keys(), ...after.keys()])].sort();
  const pointsIn = pointFinder(texts.before, texts.after);
  let shown = 0;
  const files = paths
    .filter((path) => before.get(path) !== after.get(path))
    .map((path) => {
      const change = {
        ...changeOf(path, before.get(path), after.get(path)),
        points: pointsIn(path),
      };
      const length = (change.before?.length ?? 0) + (change.after?.length ?? 0);
      const fits = length <= MAX_SHOWN_CHARACTERS && (shown += length) <= MAX_SHOWN_IN_ALL;
      return fits ? change : { ...change, before: null, after: null };
    });
  return { files };
}

function changeOf(
  path: string,
  beforeText: string | undefined,
  afterText: string | undefined,
): Omit<FileChange, 'points'> {
  const [before, after] = [beforeText, afterText].map((text) => meaningOf(path, text));
  const isSame = before !== undefined && isWrittenAlike(before, after);
  const edited = isSame ? 'rearranged' : 'changed';
  return {
    path,
    change: beforeText === undefined ? 'added' : afterText === undefined ? 'removed' : edited,
    before: before === undefined ? (beforeText ?? '') : JSON.stringify(before, null, 2),
    after: after === undefined ? (afterText ?? '') : JSON.stringify(after, null, 2),
  };
}

/** An automation goes by its slug, so one that moves to another file is compared with itself. */
function pointFinder(before: Texts, after: Texts): (path: string) => FileChange['points'] {
  const [old, now] = [automationsIn(before), automationsIn(after)];
  return (path) => {
    if (isManifest(path)) {
      const automations = now.map(({ value }) => value);
      return settingPoints(writtenManifest(before), writtenManifest(after), automations);
    }
    const is = now.find(({ file }) => file === path);
    const isLeftOver = ({ slug }: WrittenPart): boolean => !now.some((one) => one.slug === slug);
    const was =
      old.find(({ slug }) => slug === is?.slug) ??
      old.find((one) => one.file === path && isLeftOver(one));
    return pointsOf(was?.value ?? {}, is?.value ?? {});
  };
}

function automationsIn(files: Texts): WrittenPart[] {
  return writtenParts(files, 'automations').map((part) => ({
    ...part,
    value: { ...objectOf(meaningOf(part.file, files[part.file])), slug: part.slug },
  }));
}

/** What the loader reads in a JSON file, less the states' positions. */
function meaningOf(path: string, text: string | undefined): Json | undefined {
  const value = /\.json$/i.test(path) ? valueIn(text) : undefined;
  for (const state of isIn('automations', path) ? statesOf(value ?? null) : []) {
    delete state.position;
  }
  return value;
}
