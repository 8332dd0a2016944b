import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { audit } from '#audit/record';
import { actorOf, type UserCaller } from '#companies/caller';
import { DataStore } from '#data-tools/store/data-store';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import type { InstallationView } from '#plugins/installation-views';
import { Installations, LIVE_RUNS } from '#plugins/installations';
import { hasEnded } from '#runs/run';
import { Runs } from '#runs/runs';
import { RunControl } from '../run-control.js';

export const uninstallQuerySchema = z.object({
  waiting_runs: z.enum(['finish', 'cancel']).optional(),
});

interface Leaving {
  id: string;
  company_id: string;
  uninstalled_by: string;
  cancels_runs: boolean;
}

const LEAVING = sql`id, company_id, uninstalled_by, cancels_runs`;

/** Takes a plugin out. Its runs stay readable; its secrets, stored data and chats are erased. */
@Injectable()
export class Uninstaller {
  constructor(
    private readonly database: Database,
    private readonly installations: Installations,
    private readonly runs: Runs,
    private readonly control: RunControl,
  ) {}

  async uninstall(
    caller: UserCaller,
    id: string,
    { waiting_runs: choice }: z.infer<typeof uninstallQuerySchema>,
  ): Promise<InstallationView> {
    const leaving = await this.database.asCompany(caller.companyId, async (tx) => {
      const row = await tx.first<Leaving & { live: number }>(sql`
        UPDATE installations SET uninstalled_at = coalesce(uninstalled_at, now()),
          uninstalled_by = ${caller.user.email}, cancels_runs = ${choice === 'cancel'}
        WHERE id = ${id} RETURNING ${LEAVING}, (SELECT count(*) FROM ${LIVE_RUNS}) AS live`);
      if (!row) {
        throw notFound('installation');
      }
      if (row.live > 0 && choice === undefined) {
        throw new Refusal(
          409,
          `It has runs that have not ended (${row.live}). Add waiting_runs=finish or waiting_runs=cancel, which the command spells --waiting-runs.`,
        );
      }
      audit(tx, {
        type: 'installation.uninstalled',
        actor: actorOf(caller),
        subject: id,
        data: { waiting_runs: choice ?? null },
      });
      return row;
    });
    await this.wrapUp(leaving);
    return this.installations.get(caller, id);
  }

  /** Goes on with every uninstall that is under way, whatever broke it off. */
  async sweep(): Promise<void> {
    const rows = await this.database.system.rows<Leaving>(sql`
      SELECT ${LEAVING} FROM installations WHERE uninstalled_at IS NOT NULL AND erased_at IS NULL`);
    for (const leaving of rows) {
      await this.wrapUp(leaving);
    }
  }

  private async wrapUp(leaving: Leaving): Promise<void> {
    while (leaving.cancels_runs && (await this.cancelSome(leaving))) {
      // A run may have started others in the meantime.
    }
    await this.database.asCompany(leaving.company_id, (tx) => closeIfIdle(tx, leaving.id));
  }

  private async cancelSome({ id, company_id, uninstalled_by }: Leaving): Promise<boolean> {
    const message = `${uninstalled_by} uninstalled the plugin, which cancelled the run`;
    const live = await this.database.asCompany(company_id, (tx) =>
      tx.rows<{ id: string }>(sql`
        SELECT live.id FROM installations, LATERAL (SELECT runs.id FROM ${LIVE_RUNS}) AS live
        WHERE installations.id = ${id} LIMIT 500`),
    );
    for (const { id: runId } of live) {
      await this.database.asCompany(company_id, async (tx) => {
        const run = await this.runs.lockAndLoad(tx, runId);
        if (run && !hasEnded(run.status)) {
          await this.control.end(tx, run, { by: uninstalled_by }, message);
        }
      });
    }
    return live.length > 0;
  }
}

/** Erasing waits ten minutes, since a call that was being read at the uninstall still starts its run. */
async function closeIfIdle(tx: Tx, id: string): Promise<void> {
  const idle = await tx.first<{ may_erase: boolean }>(sql`
    SELECT uninstalled_at < now() - interval '10 minutes' AS may_erase FROM installations
    WHERE id = ${id} AND NOT EXISTS (SELECT FROM ${LIVE_RUNS})`);
  if (!idle) {
    return;
  }
  tx.write(
    sql`UPDATE automations SET removed = true WHERE installation_id = ${id} AND NOT removed`,
  );
  if (idle.may_erase && !(await new DataStore(tx, id).eraseSome())) {
    tx.write(sql`DELETE FROM setting_files WHERE installation_id = ${id}`);
    tx.write(sql`DELETE FROM chats WHERE installation_id = ${id}`);
    tx.write(sql`DELETE FROM doc_passages WHERE installation_id = ${id}`);
    tx.write(
      sql`UPDATE installations SET sealed_secrets = '{}', erased_at = now() WHERE id = ${id}`,
    );
  }
}
