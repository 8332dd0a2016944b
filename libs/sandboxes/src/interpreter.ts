import { messageOf, PassingFault } from '#platform/errors';
import { Turns } from '#platform/turns';
import { MAX_CODE_BYTES, MAX_JOBS_AT_ONCE } from './limits.js';
import { failure, type SandboxOutcome } from './outcome.js';
import { PROBLEMS } from './problems.js';
import { JobThread, type ThreadJob } from './thread/job-thread.js';

export interface Language {
  /** The script of a job's thread. */
  worker: URL;
  compile(): Promise<WebAssembly.Module>;
}

/** Runs the jobs of one language. They share its compiled code, which holds no state. */
export class Interpreter {
  private readonly turns = new Turns(MAX_JOBS_AT_ONCE);
  private compiled: Promise<WebAssembly.Module> | undefined;

  constructor(private readonly language: Language) {}

  async run(job: ThreadJob, signal: AbortSignal): Promise<SandboxOutcome> {
    if (Buffer.byteLength(job.task.code) > MAX_CODE_BYTES) {
      return failure(PROBLEMS.codeTooLong);
    }
    if (!(await this.turns.take({ signal }))) {
      throw signal.reason;
    }
    try {
      const module = await this.module();
      signal.throwIfAborted();
      return await new JobThread(this.language.worker, module, job).outcome(signal);
    } finally {
      this.turns.passOn();
    }
  }

  private module(): Promise<WebAssembly.Module> {
    this.compiled ??= this.language.compile().catch((error: unknown) => {
      this.compiled = undefined;
      throw new PassingFault(`The sandbox could not be loaded: ${messageOf(error)}`);
    });
    return this.compiled;
  }
}
