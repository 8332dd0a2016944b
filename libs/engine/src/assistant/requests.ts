import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { UserCaller } from '#companies/caller';
import { Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { newId } from '#platform/ids';
import type { DutyKind } from '#platform/outbox/duty';
import { Outbox } from '#platform/outbox/outbox';
import { newestFirst, type Page, pageOf, type PageQuery } from '#platform/paging';
import { RateLimits } from '#platform/rate-limits';
import { summaryOf } from '../drafts/draft-store.js';
import type { AssistantRequest, NewRequest, RequestInFull } from './views.js';

export const DRAFT_ON_REQUEST: DutyKind<{ requestId: string }> = {
  name: 'draft_on_request',
  payload: z.object({ requestId: z.string() }),
};

export const NO_MODEL =
  'No model is set up, so the assistant cannot work. An admin can add one under Models.';

const ALLOWANCE = { calls: 60, minutes: 60, of: 'requests to the assistant' };

const COLUMNS = sql`
  id, draft_id, asked_by, message, status, rounds, reply, changed_files, copy_id, created_at`;

/** What people have asked the assistant for. A request is stored first, and worked on as a duty. */
@Injectable()
export class AssistantRequests {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly models: Models,
    private readonly rateLimits: RateLimits,
  ) {}

  async create(caller: UserCaller, draftId: string, wanted: NewRequest): Promise<AssistantRequest> {
    await this.database.asCompany(caller.companyId, (tx) => summaryOf(tx, draftId));
    await this.admit(caller.companyId);
    return this.database.asCompany(caller.companyId, (tx) =>
      this.add(tx, draftId, caller.user.email, wanted),
    );
  }

  async admit(companyId: string): Promise<void> {
    if (!(await this.models.open(companyId, undefined))) {
      throw new Refusal(409, NO_MODEL);
    }
    await this.rateLimits.spendOf(`assistant:${companyId}`, ALLOWANCE);
  }

  async add(
    tx: Tx,
    draftId: string,
    by: string,
    wanted: NewRequest,
    runId?: string,
  ): Promise<AssistantRequest> {
    const request = await tx.first<AssistantRequest>(sql`
      INSERT INTO assistant_requests (id, company_id, draft_id, asked_by, message, open_file, run_id)
      SELECT ${newId()}, company_id, id, ${by}, ${wanted.message}, ${wanted.open_file}, ${runId}
      FROM drafts WHERE id = ${draftId} FOR KEY SHARE
      ON CONFLICT DO NOTHING RETURNING ${COLUMNS}`);
    if (!request) {
      throw new Refusal(409, 'The assistant is still working on this draft. Wait, or stop it.');
    }
    this.outbox.add(tx, DRAFT_ON_REQUEST, {
      companyId: tx.companyId,
      payload: { requestId: request.id },
    });
    return request;
  }

  list(caller: UserCaller, draftId: string, query: PageQuery): Promise<Page<AssistantRequest>> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      await summaryOf(tx, draftId);
      const rows = await tx.rows<AssistantRequest>(
        sql`SELECT ${COLUMNS} FROM assistant_requests WHERE draft_id = ${draftId} ${newestFirst(query)}`,
      );
      return pageOf(rows, query.limit);
    });
  }

  async get(companyId: string, id: string): Promise<RequestInFull> {
    const request = await this.database.asCompany(companyId, (tx) =>
      tx.first<RequestInFull>(
        sql`SELECT ${COLUMNS}, previous_files FROM assistant_requests WHERE id = ${id}`,
      ),
    );
    if (!request) {
      throw notFound('request');
    }
    return request;
  }

  /** One that has ended stays as it is. */
  async cancel({ companyId }: UserCaller, id: string): Promise<AssistantRequest> {
    await this.database.asCompany(companyId, (tx) =>
      tx.run(
        sql`UPDATE assistant_requests SET status = 'cancelled' WHERE id = ${id} AND status = 'working'`,
      ),
    );
    return this.get(companyId, id);
  }
}
