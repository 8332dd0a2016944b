import { Injectable } from '@nestjs/common';
import { Outbox } from '#platform/outbox/outbox';
import { TurnsByKey } from '#platform/turns-by-key';
import { START_RUN, WAKE_RUN } from '#runs/duties';
import { Directives } from './steps/directives.js';
import { TemporalLink } from './temporal/link.js';
import { Progress } from './temporal/progress.js';
import type { RunAddress } from './temporal/protocol.js';
import { RunWorker } from './temporal/worker.js';

const PACE = { concurrency: 16, maxBackoffMs: 2000 };
/** Over all its automations, each of which has a lane. */
const STARTS_PER_COMPANY = 24;
const WAKE_PATIENCE_MS = 500;

/**
 * Carries the outbox's starts and wakes to Temporal. Temporal serves all companies from one queue, so
 * a worker hands over no more than it gets done, and a burst waits in its own lane of the outbox.
 */
@Injectable()
export class Waker {
  private readonly turns = new TurnsByKey(STARTS_PER_COMPANY);

  constructor(
    private readonly outbox: Outbox,
    private readonly link: TemporalLink,
    private readonly directives: Directives,
    private readonly worker: RunWorker,
    private readonly progress: Progress,
  ) {}

  serveStarts(): void {
    this.outbox.serve(START_RUN, {
      ...PACE,
      handle: ({ id: runId, companyId, payload }) =>
        this.start({ companyId, runId }, payload.action),
    });
  }

  serveWakes(): void {
    this.outbox.serve(WAKE_RUN, {
      ...PACE,
      handle: ({ companyId, payload: { runId } }) => this.wake({ companyId, runId }),
    });
  }

  private async start(run: RunAddress, action: string | null): Promise<void> {
    await this.turns.take(run.companyId);
    try {
      await this.progress.after(run.runId, () =>
        this.link.start(run, this.directives.forStep(0, action), this.worker.isRunning),
      );
    } finally {
      this.turns.passOn(run.companyId);
    }
  }

  /** All of a company's wakes share a lane, so one that is put off must not keep its place there. */
  private async wake(run: RunAddress): Promise<void> {
    const waking = this.link.wake(run);
    if (this.worker.isRunning) {
      const done = this.progress.after(run.runId, () => waking);
      await waitAtMost(WAKE_PATIENCE_MS, done);
    }
    await waking;
  }
}

async function waitAtMost(patienceMs: number, work: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const patience = new Promise((resolve) => {
    timer = setTimeout(resolve, patienceMs);
  });
  try {
    await Promise.race([work, patience]);
  } finally {
    clearTimeout(timer);
  }
}
