import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Bundle } from '#bundles/bundle';
import type { JsonObject } from '#machine/json';
import type { Ending } from '#machine/snapshot';
import { Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { DatabaseUnavailable } from '#platform/database/queries';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { messageOf, PassingFault } from '#platform/errors';
import type { DutyKind } from '#platform/outbox/duty';
import { Outbox } from '#platform/outbox/outbox';
import { pageOfIds } from '#platform/paging';
import { automationIn, Revisions } from '#plugins/revisions';
import type { Inputs } from '../offline/world.js';
import { assessAfresh } from './afresh.js';
import { PastRun } from './past-run.js';
import { recordedRuns } from './recording.js';
import { replay, replayBeyond, type Replayed } from './replay.js';
import type { Trial } from './trial.js';
import type { FieldScore } from './views.js';

export const RUN_BACKTEST: DutyKind<{ backtestId: string; from: number }> = {
  name: 'run_backtest',
  payload: z.object({ backtestId: z.string(), from: z.int() }),
};

const BATCH = 250;
const BATCH_WITH_MODEL = 5;
const TRIES = 6;

interface Job {
  revision_id: string;
  draft_bundle: Bundle | null;
  settings: JsonObject;
  own_settings: JsonObject;
  installed_revision_id: string;
  role_addresses: Record<string, string[]>;
  environment: string;
  company_name: string;
  calls_model: boolean;
  field_scores: FieldScore[];
  next_ids: string[];
}

interface Batch {
  job: Job;
  trial: Trial;
  /** Set for a draft, of which only its own changes are reported. */
  installed: Trial | null;
  runs: PastRun[];
  count: number;
}

/** Works through a backtest in batches, each a duty, so that it shows progress and survives a crash. */
@Injectable()
export class BacktestRunner {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly revisions: Revisions,
    private readonly models: Models,
  ) {}

  start(): void {
    this.outbox.serve(RUN_BACKTEST, {
      concurrency: 1,
      maxBackoffMs: 30_000,
      handle: async ({ companyId, payload: { backtestId, from }, failures }) => {
        try {
          await this.runBatch(companyId, backtestId, from);
        } catch (error) {
          if (
            error instanceof DatabaseUnavailable ||
            (error instanceof PassingFault && failures < TRIES)
          ) {
            throw error;
          }
          await this.database.asCompany(companyId, (tx) =>
            tx.run(sql`UPDATE backtests SET error = ${messageOf(error)} WHERE id = ${backtestId}`),
          );
        }
      },
    });
  }

  private async runBatch(companyId: string, id: string, from: number): Promise<void> {
    const batch = await this.database.asCompany(companyId, (tx) => this.loadBatch(tx, id, from));
    if (!batch) {
      return;
    }
    const { job, trial, installed, runs, count } = batch;
    const results: Replayed[] = [];
    for (const run of runs) {
      results.push(await (installed ? replayBeyond(run, trial, installed) : replay(run, trial)));
      // Live runs share this thread.
      await nextTurn();
    }

    await this.database.asCompany(companyId, async (tx) => {
      const scores = summed([...job.field_scores, ...results.flatMap((result) => result.scores)]);
      const unasked = results.filter((result) => result.isUnasked).length;
      const items = results.flatMap(({ item }) => item ?? []);
      const calling = items.filter(({ new_calls = [] }) => new_calls.length > 0).length;
      const removed = items.filter(({ after }) => after.status === 'removed').length;
      const isOurs = await tx.run(sql`
        UPDATE backtests SET done = ${from + count}, field_scores = ${json(scores)},
          unasked = unasked + ${unasked}, calling = calling + ${calling}, removed = removed + ${removed}
        WHERE id = ${id} AND done = ${from}`);
      if (isOurs > 0) {
        tx.write(sql`
          INSERT INTO backtest_items (backtest_id, run_id, company_id, skips_person, item)
          SELECT ${id}, runs.id, company_id, (item ->> 'skips_person')::boolean, item
          FROM json_array_elements(${json(items)}) AS item
            JOIN runs ON runs.id = (item ->> 'run_id')::uuid`);
        this.outbox.add(tx, RUN_BACKTEST, {
          companyId,
          payload: { backtestId: id, from: from + count },
        });
      }
    });
  }

  private async loadBatch(tx: Tx, id: string, from: number): Promise<Batch | undefined> {
    const job = await tx.first<Job>(sql`
      SELECT backtests.revision_id, draft_bundle, backtests.settings, role_addresses, environment,
        calls_model, field_scores, companies.name AS company_name,
        installations.settings AS own_settings, installations.revision_id AS installed_revision_id,
        run_ids[done + 1 : done + ${BATCH}] AS next_ids
      FROM backtests JOIN installations ON installations.id = installation_id
        JOIN companies ON companies.id = backtests.company_id
      WHERE backtests.id = ${id} AND done = ${from} AND done < cardinality(run_ids) AND error IS NULL`);
    if (!job) {
      return undefined;
    }
    const sizes = await tx.rows<{ id: string; bytes: number }>(sql`
      SELECT wanted.id, coalesce(trigger_bytes, 0)
        + (SELECT coalesce(sum(bytes), 0) FROM step_answers WHERE run_id = wanted.id) AS bytes
      FROM unnest(${job.next_ids}::uuid[]) WITH ORDINALITY AS wanted (id, place)
        LEFT JOIN runs USING (id) ORDER BY place`);
    const { items: ids } = pageOfIds(sizes, job.calls_model ? BATCH_WITH_MODEL : BATCH);
    const bundle = job.draft_bundle ?? (await this.revisions.bundle(tx, job.revision_id));
    const trial: Trial = {
      bundle,
      settings: job.settings,
      roleAddresses: job.role_addresses,
      companyName: job.company_name,
      environment: job.environment,
      askAfresh: job.calls_model
        ? (input, files) => this.askAfresh(tx.companyId, input, files)
        : undefined,
    };
    const runs = [];
    for (const run of await recordedRuns(tx, ids)) {
      const ranOn = await this.revisions.bundle(tx, run.revision_id);
      const automation = automationIn(ranOn, run.slug);
      const own = { ...trial, bundle: ranOn, settings: job.own_settings };
      runs.push(...(automation ? [new PastRun(run, automation, own)] : []));
    }
    const installed = job.draft_bundle && {
      ...trial,
      bundle: await this.revisions.bundle(tx, job.installed_revision_id),
      settings: job.own_settings,
      askAfresh: undefined,
    };
    return { job, trial, installed, runs, count: ids.length };
  }

  /** A step with tools is not asked, since a tool may write. */
  private async askAfresh(
    companyId: string,
    input: Inputs['ai_assess'],
    attachments: JsonObject[],
  ): Promise<Ending | undefined> {
    const model =
      input.tools.length === 0 ? await this.models.open(companyId, input.model) : undefined;
    return model && assessAfresh(model, input, attachments);
  }
}

function summed(scores: FieldScore[]): FieldScore[] {
  const byPath = new Map<string, FieldScore>();
  for (const score of scores) {
    const { compared = 0, right_before = 0, right_after = 0 } = byPath.get(score.path) ?? {};
    byPath.set(score.path, {
      path: score.path,
      compared: compared + score.compared,
      right_before: right_before + score.right_before,
      right_after: right_after + score.right_after,
    });
  }
  return [...byPath.values()];
}
