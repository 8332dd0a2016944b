import { Inject, Injectable } from '@nestjs/common';
import type { UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { outlastOutage } from '#platform/database/outage';
import { type Sql, sql } from '#platform/database/sql';
import { LastingFault, messageOf, notFound, Refusal } from '#platform/errors';
import { HttpClient } from '#platform/http/client';
import type { ModelSettings } from '#platform/model-settings';
import { RateLimits } from '#platform/rate-limits';
import type { Settings } from '#platform/settings';
import { SETTINGS } from '#platform/tokens';
import { Vault } from '#platform/vault';
import { ModelClient } from '../client.js';
import type { Completion, CompletionRequest, Delta } from '../completion.js';
import type { Model } from '../conversation.js';
import { Thoughts } from '../thoughts.js';
import { type CallPlace, type FinishedCall, ModelCallLog } from './call-log.js';
import { MODEL_COLUMNS } from './company-models.js';
import { countTokens, tokensLeft } from './token-budget.js';
import type { CompanyModel, ModelTest } from './views.js';

/** A model that counts its tokens against the company's cap, and keeps its calls on the run. */
export interface MeteredModel extends Model {
  settings: ModelSettings;
}

interface Chosen {
  label: string;
  settings: ModelSettings;
  client: ModelClient;
}

type Row = CompanyModel & { sealed_secrets: Record<string, string> };

const TEST_TIMEOUT_MS = 60_000;
const TESTS_PER_MINUTE = 20;

/** Hands out the model that a step asks for. */
@Injectable()
export class Models {
  private readonly servers: Chosen | undefined;

  constructor(
    private readonly database: Database,
    private readonly vault: Vault,
    private readonly http: HttpClient,
    private readonly calls: ModelCallLog,
    private readonly rateLimits: RateLimits,
    @Inject(SETTINGS) { model }: Settings,
  ) {
    this.servers = model && {
      label: `${model.name} (server)`,
      settings: model,
      client: new ModelClient(model),
    };
  }

  /** The named model, else the company's default, else the server's, if there is one. */
  async open(
    companyId: string,
    name: string | undefined,
    place?: CallPlace,
  ): Promise<MeteredModel | undefined> {
    const { chosen, left } = await this.choose(
      companyId,
      name === undefined ? sql`is_default` : sql`name = ${name}`,
    );
    // Data meant for one model, such as a local one, must not go to another.
    if (name !== undefined && !chosen) {
      throw new LastingFault(`The company has no model named "${name}".`);
    }
    const model = chosen ?? this.servers;
    return model && this.metered(companyId, model, left, place);
  }

  /** Really calls the model with that id, or with none the server's. */
  async test(caller: UserCaller, id: string | undefined): Promise<ModelTest> {
    const { chosen, left } = await this.choose(caller.companyId, sql`id = ${id}`);
    const model = id === undefined ? this.servers : chosen;
    if (!model) {
      throw id === undefined
        ? new Refusal(409, 'The server has no model (COUNTERSIGN_MODEL).')
        : notFound('model');
    }
    await this.rateLimits.spend(`model test:${caller.companyId}`, TESTS_PER_MINUTE);
    const began = Date.now();
    const outcome = await this.metered(caller.companyId, model, left)
      .complete({
        system: 'This is a test of the connection.',
        messages: [{ role: 'user', content: 'Answer with the one word: ready' }],
        signal: AbortSignal.timeout(TEST_TIMEOUT_MS),
      })
      .then(
        ({ text }) => ({ ok: true, reply: text.slice(0, 500), error: null }),
        (error: unknown) => ({ ok: false, reply: null, error: messageOf(error) }),
      );
    return { ...outcome, duration_ms: Date.now() - began };
  }

  private async choose(
    companyId: string,
    which: Sql,
  ): Promise<{ chosen: Chosen | undefined; left: number }> {
    const reader = this.database.readerFor(companyId);
    const [row, left] = await Promise.all([
      reader.first<Row>(sql`
        SELECT ${MODEL_COLUMNS}, sealed_secrets FROM company_models
        WHERE company_id = ${companyId} AND ${which}`),
      tokensLeft(reader, companyId),
    ]);
    return { chosen: row && this.clientOf(row), left };
  }

  private clientOf(row: Row): Chosen {
    const settings = {
      provider: row.provider,
      name: row.model,
      url: row.url,
      key: this.vault.openAll(row.id, row.sealed_secrets).key,
      acceptsImages: row.accepts_images,
      acceptsPdfs: row.accepts_pdfs,
      maxInputTokens: row.max_input_tokens ?? undefined,
      maxOutputTokens: row.max_output_tokens ?? undefined,
    };
    return {
      label: row.name,
      settings,
      client: new ModelClient(settings, { label: row.name, http: this.http }),
    };
  }

  private metered(
    companyId: string,
    { label, settings, client }: Chosen,
    allowance: number,
    place?: CallPlace,
  ): MeteredModel {
    let left = allowance;
    // Not the client's, which all companies may share.
    const thoughts = new Thoughts();
    const complete = async (request: CompletionRequest): Promise<Completion> => {
      if (left <= 0) {
        throw new LastingFault("The company's monthly cap on model tokens is used up.");
      }
      request.signal?.throwIfAborted();
      const began = Date.now();
      const keep = (
        outcome: Pick<FinishedCall, 'completion' | 'error' | 'unfinished'>,
      ): Promise<number> =>
        this.keep(companyId, place, {
          model: label,
          request,
          durationMs: Date.now() - began,
          ...outcome,
        });
      let written = '';
      const watch = (delta: Delta): void => {
        written += delta.text;
        request.onDelta?.(delta);
      };
      let completion;
      try {
        completion = await client.complete(
          { ...request, onDelta: request.onDelta && watch },
          thoughts,
        );
      } catch (error) {
        const wasAtWork = written !== '' || request.signal?.aborted;
        left -= await keep({
          error: messageOf(error),
          unfinished: wasAtWork ? written : undefined,
        });
        throw error;
      }
      left -= await keep({ completion });
      return completion;
    };
    return { settings, complete };
  }

  /** At once and apart from the step, so that the calls of a step that fails are there too. */
  private async keep(
    companyId: string,
    place: CallPlace | undefined,
    call: FinishedCall,
  ): Promise<number> {
    const { request, completion, unfinished } = call;
    const reply = completion?.text ?? unfinished;
    const prompt = [request.system, ...request.messages.map(({ content }) => content)];
    const input = completion?.inputTokens ?? estimateTokens(prompt);
    const output = completion?.outputTokens ?? estimateTokens([reply ?? '']);
    await outlastOutage(() =>
      this.database.asCompany(companyId, (tx) => {
        if (place) {
          this.calls.record(tx, place, call);
        }
        if (reply !== undefined) {
          countTokens(tx, call.model, input, output);
        }
        return Promise.resolve();
      }),
    );
    return reply === undefined ? 0 : input + output;
  }
}

/** For a server that reports no usage, which must not get round the cap. */
function estimateTokens(texts: string[]): number {
  return Math.ceil(texts.reduce((sum, { length }) => sum + length, 0) / 4);
}
