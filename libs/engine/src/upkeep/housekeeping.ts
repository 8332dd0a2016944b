import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { EventInbox } from '#connectors/events/inbox';
import { DataStore } from '#data-tools/store/data-store';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Transaction } from '#platform/database/transaction';
import { Log } from '#platform/log';
import { RateLimits } from '#platform/rate-limits';
import { Repeater } from '#platform/repeater';
import { indexRuns } from '#runs/search';
import { Signals } from '#runs/signals';
import { DeliveryLog } from '#subscriptions/delivery-log';
import { WebhookCallLog } from '#triggers/webhook/call-log';
import { pruneChats, pruneRuns } from './retention.js';
import { Uninstaller } from './uninstaller.js';

const PAUSE_MS = 60_000;
const INDEX_PAUSE_MS = 5000;

/** Deletes what has had its time, and indexes runs. Each job is safe to run on several workers at once. */
@Injectable()
export class Housekeeping {
  private readonly loops: Repeater[];

  constructor(
    private readonly database: Database,
    uninstaller: Uninstaller,
    signals: Signals,
    calls: WebhookCallLog,
    deliveries: DeliveryLog,
    events: EventInbox,
    rateLimits: RateLimits,
    log: Log,
  ) {
    const jobs: Record<string, (stopping: AbortSignal) => Promise<void>> = {
      'Pruning runs': (stopping) => this.inBatches(pruneRuns, stopping),
      'Pruning chats': (stopping) => this.inBatches(pruneChats, stopping),
      Uninstalling: () => uninstaller.sweep(),
      'Expiring stored keys': () => this.expireStoredKeys(),
      'Trimming logs': async () => {
        await signals.forgetOld();
        await calls.forgetOld();
        await deliveries.forgetOld();
        await events.forgetOld();
        await rateLimits.forgetEnded();
      },
    };
    this.loops = [
      ...Object.entries(jobs).map(([name, job]) => new Repeater(name, PAUSE_MS, log, job)),
      new Repeater('Indexing runs', INDEX_PAUSE_MS, log, (stopping) =>
        this.inBatches(indexRuns, stopping),
      ),
    ];
  }

  start(): void {
    for (const loop of this.loops) {
      loop.start();
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }

  private async inBatches(
    batch: (tx: Transaction) => Promise<number>,
    stopping: AbortSignal,
  ): Promise<void> {
    while (!stopping.aborted && (await this.database.asSystem(batch)) > 0) {
      await sleep(50);
    }
  }

  private async expireStoredKeys(): Promise<void> {
    const stores = await this.database.system.rows<{ company_id: string; installation_id: string }>(
      sql`SELECT DISTINCT company_id, installation_id FROM store_entries WHERE expires_at <= now()`,
    );
    for (const { company_id, installation_id } of stores) {
      await this.database.asCompany(company_id, (tx) =>
        new DataStore(tx, installation_id).forgetExpired(),
      );
    }
  }
}
