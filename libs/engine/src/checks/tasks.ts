import type { Bundle } from '#bundles/bundle';
import { reportView } from '../offline/tests/report-view.js';
import { runTests } from '../offline/tests/run-tests.js';
import { differenceOf } from './difference.js';
import { inspect } from './inspection.js';
import { loadTexts, type Texts } from './load.js';
import { walk } from './walk.js';

async function validate({ files }: { files: Texts }): Promise<object> {
  const { bundle, warnings } = await loadTexts(files, true);
  const { slug, version } = bundle.manifest;
  return { valid: true, slug, version, warnings };
}

async function test({ files }: { files: Texts }): Promise<object> {
  const { bundle, tests } = await loadTexts(files);
  return reportView(await runTests(bundle, tests));
}

async function load({ files }: { files: Texts }): Promise<Bundle> {
  return (await loadTexts(files)).bundle;
}

/** What the checker's threads can do. */
export const TASKS = { validate, test, load, inspect, walk, difference: differenceOf };

export type Task = keyof typeof TASKS;
export type InputOf<Name extends Task> = Parameters<(typeof TASKS)[Name]>[0];
export type OutputOf<Name extends Task> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
