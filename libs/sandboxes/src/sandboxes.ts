import type { JsonObject } from '#machine/json';
import { PassingFault } from '#platform/errors';
import { Interpreter } from './interpreter.js';
import { MAX_INPUT_BYTES } from './limits.js';
import { failure, type SandboxOutcome } from './outcome.js';
import { PROBLEMS } from './problems.js';
import { Calls, type RubyMethods } from './ruby/calls.js';
import { RUBY } from './ruby/language.js';
import { JAVASCRIPT } from './script/language.js';
import type { ThreadJob } from './thread/job-thread.js';

export type { SandboxOutcome } from './outcome.js';

export interface ScriptJob {
  /** The body of an async function that sees `context`, or a lone expression. */
  code: string;
  context: JsonObject;
  /** For a simulated run: what `Date.now()` gives as the script begins. */
  startsAt?: number;
  signal?: AbortSignal;
}

export interface RubyJob extends RubyMethods {
  /** Its last expression is the result. */
  code: string;
  signal?: AbortSignal;
}

/**
 * Runs untrusted code, each job in a new interpreter on a thread of its own. Whatever the code
 * does wrong is an outcome. A job rejects only if it is aborted or stopped, if its interpreter
 * cannot start, or if `call` rejects with anything but a `LastingFault`.
 *
 * It takes no dependencies and so needs no `@Injectable`, which lets offline tests load it.
 */
export class Sandboxes {
  private readonly javascript = new Interpreter(JAVASCRIPT);
  private readonly ruby = new Interpreter(RUBY);
  private readonly jobs = new Map<AbortController, Promise<SandboxOutcome>>();

  async runScript({ code, context, startsAt, signal }: ScriptJob): Promise<SandboxOutcome> {
    signal?.throwIfAborted();
    const input = JSON.stringify({ context, startsAt });
    if (Buffer.byteLength(input) > MAX_INPUT_BYTES) {
      return failure(PROBLEMS.contextTooLarge);
    }
    return this.run(this.javascript, { task: { code, input } }, signal);
  }

  async runRuby(job: RubyJob): Promise<SandboxOutcome> {
    const { code, methods, signal } = job;
    signal?.throwIfAborted();
    const task = { code, input: JSON.stringify(methods) };
    return this.run(this.ruby, { task, calls: new Calls(job) }, signal);
  }

  /** Jobs that are under way or waiting reject. A later job runs as usual. */
  async stop(): Promise<void> {
    for (const ending of this.jobs.keys()) {
      ending.abort(new PassingFault('The sandbox was stopped.'));
    }
    await Promise.allSettled(this.jobs.values());
  }

  private async run(
    interpreter: Interpreter,
    job: ThreadJob,
    signal: AbortSignal | undefined,
  ): Promise<SandboxOutcome> {
    // AbortSignal.any() with one long-lived signal for stop() would leak on Node 20.
    const ending = new AbortController();
    const abort = (): void => {
      ending.abort(signal?.reason);
    };
    signal?.addEventListener('abort', abort);
    const outcome = interpreter.run(job, ending.signal);
    this.jobs.set(ending, outcome);
    try {
      return await outcome;
    } finally {
      this.jobs.delete(ending);
      signal?.removeEventListener('abort', abort);
    }
  }
}
