import type { Automation } from '#bundles/bundle';
import type { JsonObject } from '#machine/json';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound } from '#platform/errors';
import type { Runs } from '#runs/runs';
import type { Asking } from '../offline/world.js';
import { type RecordedAnswer, type RecordedRun, recordedRuns, replayed } from './recording.js';
import { simulateAgain, type Trial } from './trial.js';

/** A run with the revision that it ran on, and its installation's own settings of today. */
export class PastRun {
  private askings: Promise<Map<RecordedAnswer, Asking>> | undefined;

  constructor(
    readonly run: RecordedRun,
    readonly automation: Automation,
    readonly own: Trial,
  ) {}

  static async load(tx: Tx, runs: Runs, id: string): Promise<PastRun> {
    const [[recorded], live] = await Promise.all([recordedRuns(tx, [id]), runs.load(tx, id)]);
    if (!recorded || !live) {
      throw notFound('run');
    }
    const { installationId, automation, bundle, roleAddresses, companyName, environment } =
      live.installed;
    const { settings } = await tx.one<{ settings: JsonObject }>(
      sql`SELECT settings FROM installations WHERE id = ${installationId}`,
    );
    return new PastRun(recorded, automation, {
      bundle,
      settings,
      roleAddresses,
      companyName,
      environment,
    });
  }

  /**
   * What was asked, with its templates filled in. Only answers are recorded, so the run is replayed
   * as it was, and where a setting that has changed since leads it astray, there is nothing.
   */
  async askingBefore(answer: RecordedAnswer): Promise<Asking | undefined> {
    this.askings ??= this.replay();
    return (await this.askings).get(answer);
  }

  private async replay(): Promise<Map<RecordedAnswer, Asking>> {
    const askings = new Map<RecordedAnswer, Asking>();
    await simulateAgain(this.run, this.automation, this.own, (asking) => {
      const next = this.run.answers[askings.size];
      if (next?.state !== asking.state || next.part !== asking.part) {
        return undefined;
      }
      askings.set(next, asking);
      return replayed(next);
    });
    return askings;
  }
}
