import { Injectable } from '@nestjs/common';
import { Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { DatabaseUnavailable } from '#platform/database/queries';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { isForPeople, LastingFault, PassingFault, Refusal } from '#platform/errors';
import { Log } from '#platform/log';
import { Outbox } from '#platform/outbox/outbox';
import { BundleChecker } from '../checks/bundle-checker.js';
import { editableTexts, withChanges } from '../drafts/draft-files.js';
import { changeDraft, insertDraft, loadDraft, type StoredDraft } from '../drafts/draft-store.js';
import { Vocabularies } from '../drafts/vocabulary.js';
import { type Drafted, Drafting } from './drafting.js';
import type { Brief } from './prompt.js';
import { DRAFT_ON_REQUEST, NO_MODEL } from './requests.js';
import type { Round } from './views.js';

interface Job extends Omit<Brief, 'roles'> {
  id: string;
  companyId: string;
  askedBy: string;
  draft: StoredDraft;
}

const TRIES = 4;
const EARLIER_REQUESTS = 5;

/** Works on requests to the assistant. It writes to drafts, and has no way to publish one. */
@Injectable()
export class Drafter {
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly models: Models,
    private readonly checker: BundleChecker,
    private readonly vocabularies: Vocabularies,
    private readonly log: Log,
  ) {}

  start(): void {
    this.outbox.serve(DRAFT_ON_REQUEST, {
      concurrency: 2,
      maxBackoffMs: 30_000,
      handle: async ({ companyId, payload: { requestId }, failures }) => {
        try {
          await this.work(companyId, requestId);
        } catch (error) {
          if (this.stopping.signal.aborted || isWorthRepeating(error, failures)) {
            throw error;
          }
          const reason = this.reasonFor(error);
          await this.database.asCompany(companyId, (tx) =>
            tx.run(sql`
              UPDATE assistant_requests SET status = 'failed', reply = ${reason}
              WHERE id = ${requestId} AND status = 'working'`),
          );
        }
      },
    });
  }

  /** A model may take minutes. The request is then taken up again by the next process. */
  stop(): void {
    this.stopping.abort();
  }

  private reasonFor(error: unknown): string {
    if (isForPeople(error)) {
      return error.message;
    }
    this.log.error('The assistant failed unexpectedly', error);
    return "An internal error. The server's log has the cause.";
  }

  private async work(companyId: string, id: string): Promise<void> {
    const job = await this.database.asCompany(companyId, (tx) => jobOf(tx, id));
    if (!job) {
      return;
    }
    const model = await this.models.open(companyId, undefined);
    if (!model) {
      throw new LastingFault(NO_MODEL);
    }
    const { role: roles } = await this.vocabularies.namesOf(companyId);
    const drafting = new Drafting(
      {
        model,
        inspect: (files) => this.checker.run(companyId, 'inspect', { files }),
        report: (rounds) => this.report(job, rounds),
        signal: this.stopping.signal,
      },
      { ...job, roles },
      editableTexts(job.draft.files),
    );
    const drafted = await drafting.finish();
    await this.database.asCompany(companyId, (tx) => stage(tx, job, drafted));
  }

  private async report({ id, companyId }: Job, rounds: Round[]): Promise<void> {
    const working = await this.database.asCompany(companyId, (tx) =>
      tx.run(
        sql`UPDATE assistant_requests SET rounds = ${json(rounds)} WHERE id = ${id} AND status = 'working'`,
      ),
    );
    if (working === 0) {
      throw new LastingFault('The request was cancelled.');
    }
  }
}

function isWorthRepeating(error: unknown, failures: number): boolean {
  const mayPass =
    error instanceof PassingFault || (error instanceof Refusal && error.status === 429);
  return error instanceof DatabaseUnavailable || (mayPass && failures + 1 < TRIES);
}

async function jobOf(tx: Tx, id: string): Promise<Job | undefined> {
  const request = await tx.first<{
    draft_id: string;
    asked_by: string;
    message: string;
    open_file: string | null;
  }>(sql`
    SELECT draft_id, asked_by, message, open_file FROM assistant_requests
    WHERE id = ${id} AND status = 'working'`);
  if (!request) {
    return undefined;
  }
  const earlier = await tx.rows<Brief['earlier'][number]>(sql`
    SELECT message, reply FROM assistant_requests
    WHERE draft_id = ${request.draft_id} AND status IN ('staged', 'unfinished', 'answered')
    ORDER BY id DESC LIMIT ${EARLIER_REQUESTS}`);
  return {
    id,
    companyId: tx.companyId,
    askedBy: request.asked_by,
    message: request.message,
    openFile: request.open_file,
    earlier: earlier.reverse(),
    draft: await loadDraft(tx, request.draft_id, 'read', 'whole'),
  };
}

/** If someone has changed one of the same files meanwhile, the result goes to a copy of the draft. */
async function stage(tx: Tx, { id, askedBy, draft: began }: Job, drafted: Drafted): Promise<void> {
  const { reply, changes, isSound } = drafted;
  const draft = await loadDraft(tx, began.summary.id, 'change', 'texts');
  const paths = Object.keys(changes);
  const status = paths.length === 0 ? 'answered' : isSound ? 'staged' : 'unfinished';
  const isOurs = await tx.run(sql`
    UPDATE assistant_requests SET status = ${status}, reply = ${reply}
    WHERE id = ${id} AND status = 'working'`);
  if (isOurs === 0) {
    return;
  }
  const by = `the assistant, for ${askedBy}`;
  const [then, now] = [editableTexts(began.files), editableTexts(draft.files)];
  if (paths.every((path) => then[path] === now[path])) {
    await changeDraft(tx, by, draft, changes);
    const previous = Object.fromEntries(paths.map((path) => [path, then[path] ?? null]));
    tx.write(sql`
      UPDATE assistant_requests SET changed_files = ${paths}, previous_files = ${json(previous)}
      WHERE id = ${id}`);
    return;
  }
  const copyId = await insertDraft(tx, by, { ...began, files: withChanges(began.files, changes) });
  tx.write(sql`UPDATE assistant_requests SET copy_id = ${copyId} WHERE id = ${id}`);
}
