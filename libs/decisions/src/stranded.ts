import { Injectable } from '@nestjs/common';
import { admins } from '#companies/directory';
import { Notifications } from '#companies/notifications';
import { RIGHTS_NARROWED } from '#companies/rights-narrowed';
import { Mailer } from '#mail/outgoing/mailer';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { Outbox } from '#platform/outbox/outbox';
import { appendHistory } from '#runs/history';
import { MAY_VOTE, STATUS } from './eligibility.js';

const MAX_NAMED = 20;

/** Tells the admins when a change to a user leaves decisions on which nobody may vote. */
@Injectable()
export class StrandedDecisions {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly notifications: Notifications,
    private readonly mailer: Mailer,
  ) {}

  start(): void {
    this.outbox.serve(RIGHTS_NARROWED, {
      concurrency: 1,
      maxBackoffMs: 60_000,
      handle: ({ companyId, payload: { email, audiences } }) =>
        this.database.asCompany(companyId, (tx) => this.report(tx, email, audiences)),
    });
  }

  private async report(tx: Tx, email: string, audiences: string[]): Promise<void> {
    const stranded = await tx.rows<{ id: string; run_id: string; run_reference: string }>(sql`
      SELECT id, run_id, run_reference FROM decisions
      WHERE ${STATUS} = 'pending' AND id IN (
          SELECT decision_id FROM decision_audiences
          WHERE company_id = ${tx.companyId} AND audience = ANY(${audiences}) AND status = 'pending')
        AND NOT EXISTS (SELECT FROM users WHERE company_id = ${tx.companyId} AND ${MAY_VOTE})
      LIMIT ${MAX_NAMED + 1}`);
    const [first] = stranded;
    if (!first) {
      return;
    }
    const references = stranded.slice(0, MAX_NAMED).map(({ run_reference }) => run_reference);
    const title = `Nobody may decide on ${first.run_reference}${stranded.length > 1 ? ' and others' : ''}`;
    const body =
      `After the change to ${email}, nobody is left to vote on ${references.join(', ')}` +
      `${stranded.length > MAX_NAMED ? ' and more' : ''}. Give someone the role, or reassign each decision.`;
    const people = await admins(tx);
    this.notifications.tell(tx, people, {
      title,
      body,
      severity: 'warning',
      runId: first.run_id,
      decisionId: first.id,
    });
    const to = people.map((person) => person.email);
    appendHistory(
      tx,
      first.run_id,
      this.mailer.queueForEach(tx, first.run_id, { to, subject: title, text: body }),
    );
  }
}
