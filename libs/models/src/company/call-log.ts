import { Injectable } from '@nestjs/common';
import type { UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { newId } from '#platform/ids';
import { type Page, pageOfIds, type PageQuery } from '#platform/paging';
import { accessToRun } from '#runs/run-reader';
import type { Completion, CompletionRequest, ModelMessage } from '../completion.js';
import type { ModelCall } from './views.js';

export interface CallPlace {
  runId: string;
  state: string;
}

export interface FinishedCall {
  model: string;
  request: CompletionRequest;
  completion?: Completion;
  error?: string;
  /** What the model had written of a reply that was stopped or broke off, which is paid for too. */
  unfinished?: string;
  durationMs: number;
}

/** Every call to a model, with what went in and came out, for admins. */
@Injectable()
export class ModelCallLog {
  constructor(private readonly database: Database) {}

  record(tx: Tx, { runId, state }: CallPlace, call: FinishedCall): void {
    const { request, completion } = call;
    const prompt =
      json([{ role: 'system', content: request.system }, ...request.messages.map(viewOfMessage)]) ??
      '';
    const toolCalls = completion?.toolCalls.map(({ name, arguments: args }) => ({
      name,
      arguments: args,
    }));
    const error = completion?.truncated ? 'The reply was cut off by the token limit.' : call.error;
    tx.write(sql`
      INSERT INTO model_calls (id, company_id, run_id, state, model, prompt, reply, tool_calls,
        error, input_tokens, output_tokens, duration_ms, bytes)
      VALUES (${newId()}, ${tx.companyId}, ${runId}, ${state}, ${call.model}, ${prompt},
        ${completion?.text}, ${json(toolCalls ?? [])}, ${error}, ${completion?.inputTokens},
        ${completion?.outputTokens}, ${call.durationMs}, ${prompt.length + (completion?.text.length ?? 0)})`);
  }

  /** Oldest first. */
  async list(caller: UserCaller, runId: string, query: PageQuery): Promise<Page<ModelCall>> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      await accessToRun(tx, caller, runId);
      const after = query.cursor === undefined ? sql`` : sql`AND id > ${query.cursor}`;
      const found = await tx.rows<{ id: string; bytes: number }>(sql`
        SELECT id, bytes FROM model_calls WHERE run_id = ${runId} ${after}
        ORDER BY id LIMIT ${query.limit + 1}`);
      const page = pageOfIds(found, query.limit);
      const items = await tx.rows<ModelCall>(sql`
        SELECT id, state, model, prompt, reply, tool_calls, error, input_tokens, output_tokens,
          duration_ms, created_at
        FROM model_calls WHERE id = ANY(${page.items}) ORDER BY id`);
      return { ...page, items };
    });
  }
}

function viewOfMessage(message: ModelMessage): ModelCall['prompt'][number] {
  const files = message.role === 'user' ? message.files : undefined;
  const { role, content } = message;
  return { role, content, ...(files?.length && { files: files.map(({ filename }) => filename) }) };
}
