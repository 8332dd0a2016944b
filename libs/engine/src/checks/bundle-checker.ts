import { Injectable } from '@nestjs/common';
import { BundleError } from '#bundles/problems';
import { LastingFault, Refusal } from '#platform/errors';
import { ThreadPool } from '#platform/threads';
import type { BundleJob, BundleVerdict } from './bundle-thread.js';
import type { InputOf, OutputOf, Task } from './tasks.js';

// Someone at the canvas pauses to think, and should not then wait for a thread to load.
const LIMITS = { size: 2, timeoutMs: 30_000, heapMb: 512, idleMs: 300_000 };
const MAX_JOBS = 16;
const MAX_JOBS_PER_COMPANY = 4;

/** Validates and tests bundles on other threads, so that no test can stall a request. */
@Injectable()
export class BundleChecker {
  private readonly threads = new ThreadPool<BundleJob, BundleVerdict>(
    new URL('./bundle-thread.js', import.meta.url),
    LIMITS,
  );
  /** The company of each job that runs or waits. */
  private readonly jobs: string[] = [];

  async run<Name extends Task>(
    companyId: string,
    task: Name,
    input: InputOf<Name>,
  ): Promise<OutputOf<Name>> {
    const own = this.jobs.filter((id) => id === companyId);
    if (this.jobs.length >= MAX_JOBS || own.length >= MAX_JOBS_PER_COMPANY) {
      throw new Refusal(429, 'Too many bundles are being checked. Try again shortly.', {
        retryAfterSeconds: 1,
      });
    }
    this.jobs.push(companyId);
    try {
      const verdict = await this.threads.run({ task, input });
      if ('errors' in verdict) {
        throw new BundleError(verdict.errors, verdict.warnings);
      }
      if ('refusal' in verdict) {
        throw new Refusal(422, verdict.refusal);
      }
      // The thread ran the function of that name.
      return verdict.output as OutputOf<Name>;
    } catch (error) {
      throw error instanceof LastingFault
        ? new Refusal(422, `The bundle could not be checked: ${error.message}.`)
        : error;
    } finally {
      this.jobs.splice(this.jobs.indexOf(companyId), 1);
    }
  }
}
