import { Injectable } from '@nestjs/common';
import type { Bundle } from '#bundles/bundle';
import type { UserCaller } from '#companies/caller';
import type { JsonObject } from '#machine/json';
import { Database } from '#platform/database/database';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { newId } from '#platform/ids';
import { Outbox } from '#platform/outbox/outbox';
import { configure } from '#plugins/configuration';
import { findRevision } from '#plugins/installations';
import { Revisions } from '#plugins/revisions';
import { RUN_BACKTEST } from './runner.js';
import type { Backtest, BacktestQuery, NewBacktest } from './views.js';

/** Of a revision, or of a draft's bundle, which has been published nowhere. */
type Wanted = NewBacktest | (Omit<NewBacktest, 'revision'> & { draft: Bundle });

const MAX_RUNNING = 3;
const KEPT_PER_INSTALLATION = 20;

const STATUS_OF_BACKTEST = sql`CASE WHEN error IS NOT NULL THEN 'failed'
  WHEN done < cardinality(run_ids) THEN 'running' ELSE 'completed' END`;

/** Tries a revision on an installation's finished runs, before anyone upgrades to it. */
@Injectable()
export class Backtests {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly revisions: Revisions,
  ) {}

  async create(caller: UserCaller, installationId: string, wanted: Wanted): Promise<Backtest> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      const { revisionId, settings } = await this.trialOf(tx, installationId, wanted);
      const { running } = await tx.one<{ running: number }>(sql`
        SELECT count(*) AS running FROM backtests
        WHERE company_id = ${tx.companyId} AND ${STATUS_OF_BACKTEST} = 'running'`);
      if (running >= MAX_RUNNING) {
        throw new Refusal(429, `${MAX_RUNNING} backtests are running already.`, {
          retryAfterSeconds: 5,
        });
      }

      const id = newId();
      // A cancelled run has no ending of its own to compare.
      tx.write(sql`
        INSERT INTO backtests (id, company_id, installation_id, revision_id, draft_bundle, settings,
          calls_model, run_ids)
        VALUES (${id}, ${tx.companyId}, ${installationId}, ${revisionId},
          ${json('draft' in wanted ? wanted.draft : undefined)}, ${json(settings)},
          ${wanted.call_model}, ARRAY(
            SELECT runs.id FROM runs JOIN automations ON automations.id = automation_id
            WHERE installation_id = ${installationId} AND status IN ('completed', 'failed')
            ORDER BY runs.id DESC LIMIT ${wanted.limit}))`);
      tx.write(sql`
        DELETE FROM backtests WHERE id IN (
          SELECT id FROM backtests WHERE installation_id = ${installationId}
          ORDER BY id DESC OFFSET ${KEPT_PER_INSTALLATION})`);
      this.outbox.add(tx, RUN_BACKTEST, {
        companyId: tx.companyId,
        payload: { backtestId: id, from: 0 },
      });
      return viewOfBacktest(tx, id, { limit: 0, cursor: 0 });
    });
  }

  get(caller: UserCaller, id: string, query: BacktestQuery): Promise<Backtest> {
    return this.database.asCompany(caller.companyId, (tx) => viewOfBacktest(tx, id, query));
  }

  private async trialOf(
    tx: Tx,
    installationId: string,
    wanted: Wanted,
  ): Promise<{ revisionId: string | null; settings: JsonObject }> {
    const installation = await tx.first<{ plugin_id: string; settings: JsonObject }>(
      sql`SELECT plugin_id, settings FROM installations WHERE id = ${installationId}`,
    );
    if (!installation) {
      throw notFound('installation');
    }
    const { revisionId, bundle } = await this.candidateOf(tx, installation.plugin_id, wanted);
    const { manifest } = bundle;
    // No secret is used, so none is required.
    // Nor is a setting of a draft, for which no installation can have a value yet.
    const settings_schema = manifest.settings_schema
      .filter(({ type }) => type !== 'secret')
      .map((setting) => ('draft' in wanted ? { ...setting, required: false } : setting));
    const current = { settings: installation.settings, secrets: {}, roleAddresses: {} };
    return {
      revisionId,
      settings: configure({ ...manifest, settings_schema }, current, { settings: wanted.settings })
        .settings,
    };
  }

  private async candidateOf(
    tx: Tx,
    pluginId: string,
    wanted: Wanted,
  ): Promise<{ revisionId: string | null; bundle: Bundle }> {
    if ('draft' in wanted) {
      return { revisionId: null, bundle: wanted.draft };
    }
    const revisionId = await findRevision(tx, pluginId, wanted.revision);
    return { revisionId, bundle: await this.revisions.bundle(tx, revisionId) };
  }
}

async function viewOfBacktest(
  tx: Tx,
  id: string,
  { limit, cursor }: BacktestQuery,
): Promise<Backtest> {
  const backtest = await tx.first<Omit<Backtest, 'next_cursor'>>(sql`
    SELECT id, installation_id, (SELECT number FROM revisions WHERE id = revision_id) AS revision,
      ${STATUS_OF_BACKTEST} AS status, error, cardinality(run_ids) AS total, done, changed,
      skipping_person, unasked, calling, removed, field_scores, created_at,
      (SELECT coalesce(json_agg(item), '[]') FROM (
        SELECT item FROM backtest_items WHERE backtest_id = ${id}
        ORDER BY skips_person DESC, run_id DESC LIMIT ${limit} OFFSET ${cursor}) AS page) AS items
    FROM backtests, (
      SELECT count(*) AS changed, count(*) FILTER (WHERE skips_person) AS skipping_person
      FROM backtest_items WHERE backtest_id = ${id}) AS counts
    WHERE id = ${id}`);
  if (!backtest) {
    throw notFound('backtest');
  }
  return {
    ...backtest,
    next_cursor: cursor + limit < backtest.changed ? String(cursor + limit) : null,
  };
}
