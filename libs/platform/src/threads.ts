import { parentPort, Worker } from 'node:worker_threads';
import { LastingFault, messageOf } from './errors.js';

export interface ThreadLimits {
  timeoutMs: number;
  heapMb: number;
  /** How long a thread with nothing to do is kept. */
  idleMs?: number;
}

type Reply<Output> = { output: Output } | { error: string };

const IDLE_MS = 30_000;

/**
 * Does one job at a time on another thread, under a cap on time and memory, so that a hostile
 * file stalls no request. The thread starts when it is needed and ends when it is idle.
 */
export class CappedThread<Input, Output> {
  private worker: Worker | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly script: URL,
    private readonly limits: ThreadLimits,
  ) {}

  /** Rejects with a `LastingFault` if the job throws or passes a cap. */
  run(input: Input): Promise<Output> {
    const result = this.turn.then(() => this.runNow(input));
    this.turn = result.catch(() => undefined);
    return result;
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async runNow(input: Input): Promise<Output> {
    clearTimeout(this.idleTimer);
    const worker = (this.worker ??= this.spawn());
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise<Reply<Output>>((resolve) => {
      timer = setTimeout(() => {
        resolve({ error: `it took longer than ${this.limits.timeoutMs / 1000} s` });
      }, this.limits.timeoutMs);
      worker.once('message', resolve).once('error', (error) => {
        resolve({ error: messageOf(error) });
      });
      worker.postMessage(input);
    });
    clearTimeout(timer);
    worker.removeAllListeners('message').removeAllListeners('error');
    worker.on('error', () => void this.stop());

    if ('error' in reply) {
      await this.stop();
      throw new LastingFault(reply.error);
    }
    this.idleTimer = setTimeout(() => void this.stop(), this.limits.idleMs ?? IDLE_MS).unref();
    return reply.output;
  }

  private spawn(): Worker {
    const resourceLimits = { maxOldGenerationSizeMb: this.limits.heapMb };
    const worker = new Worker(this.script, { resourceLimits });
    worker.unref();
    return worker;
  }
}

/** Gives each job to the thread with the least to do, and to the first of those. */
export class ThreadPool<Input, Output> {
  private readonly slots: { thread: CappedThread<Input, Output>; jobs: number }[];

  constructor(script: URL, { size, ...limits }: ThreadLimits & { size: number }) {
    this.slots = Array.from({ length: size }, () => ({
      thread: new CappedThread(script, limits),
      jobs: 0,
    }));
  }

  async run(input: Input): Promise<Output> {
    const slot = this.slots.reduce((best, other) => (other.jobs < best.jobs ? other : best));
    slot.jobs += 1;
    try {
      return await slot.thread.run(input);
    } finally {
      slot.jobs -= 1;
    }
  }
}

/** The other side: called by the thread's script. */
export function serveThread(job: (input: never) => Promise<unknown>): void {
  parentPort?.on('message', (input: unknown) => {
    job(input as never).then(
      (output) => parentPort?.postMessage({ output }),
      (error: unknown) => parentPort?.postMessage({ error: messageOf(error) }),
    );
  });
}

/** A buffer arrives on the other thread as a plain byte array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
