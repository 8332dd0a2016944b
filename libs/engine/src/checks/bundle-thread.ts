import { MB } from '#bundles/limits';
import { BundleError, type Problem } from '#bundles/problems';
import { Refusal } from '#platform/errors';
import { serveThread } from '#platform/threads';
import { ImpossibleAnswer } from '../offline/tests/endings.js';
import { type Task, TASKS } from './tasks.js';

export interface BundleJob {
  task: Task;
  input: unknown;
}

export type BundleVerdict =
  { output: object } | { refusal: string } | { errors: Problem[]; warnings: Problem[] };

// The main thread has to copy the report and write it out.
const MAX_REPORT_BYTES = 4 * MB;

serveThread(async ({ task, input }: BundleJob): Promise<BundleVerdict> => {
  try {
    const output = await TASKS[task](input as never);
    if (task !== 'load' && Buffer.byteLength(JSON.stringify(output)) > MAX_REPORT_BYTES) {
      const advice = task === 'test' ? ', so send fewer tests at once' : '';
      throw new Error(`its report is over ${MAX_REPORT_BYTES / MB} MB${advice}`);
    }
    return { output };
  } catch (error) {
    if (error instanceof BundleError) {
      return { errors: error.errors, warnings: error.warnings };
    }
    if (error instanceof ImpossibleAnswer || error instanceof Refusal) {
      return { refusal: error.message };
    }
    throw error;
  }
});
