import { Injectable } from '@nestjs/common';
import { withoutEnclosingFolder } from '#bundles/files/collector';
import { zipOf } from '#bundles/files/write-zip';
import { slugOf } from '#bundles/parts/fields';
import type { UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { andEquals, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { newestFirst, type Page, pageOf } from '#platform/paging';
import { RateLimits } from '#platform/rate-limits';
import { findRevision } from '#plugins/installations';
import { blankFiles, editableTexts, isTextFile, withChanges } from './draft-files.js';
import {
  changeDraft,
  DRAFT_SUMMARIES,
  draftSlugs,
  type Extent,
  insertDraft,
  loadDraft,
  manifestText,
  requireVersion,
  revisionFiles,
  type StoredDraft,
  summaryOf,
} from './draft-store.js';
import type { Draft, DraftChange, DraftQuery, DraftSummary, NewDraft } from './views.js';

type Origin = Omit<StoredDraft, 'summary'>;

const SAVES_PER_MINUTE = 600;
const READS_PER_MINUTE = { texts: 600, whole: 60 };
const MAX_SLUG_LENGTH = 60;

/** Bundles that a company's admins are editing. */
@Injectable()
export class Drafts {
  constructor(
    private readonly database: Database,
    private readonly rateLimits: RateLimits,
  ) {}

  async create(caller: UserCaller, wanted: NewDraft): Promise<Draft> {
    await this.spendSave(caller);
    return this.database.asCompany(caller.companyId, async (tx) => {
      const origin = await originOf(tx, wanted);
      const files = withoutEnclosingFolder(withChanges(origin.files, wanted.files));
      const isPublished = wanted.plugin_id !== undefined && Object.keys(wanted.files).length === 0;
      const id = await insertDraft(tx, caller.user.email, { ...origin, files }, isPublished);
      return viewOf(await loadDraft(tx, id, 'read', 'texts'));
    });
  }

  async list(caller: UserCaller, query: DraftQuery): Promise<Page<DraftSummary>> {
    const rows = await this.database.asCompany(caller.companyId, (tx) =>
      tx.rows<DraftSummary>(sql`
        ${DRAFT_SUMMARIES} WHERE drafts.company_id = ${tx.companyId}
        ${andEquals(sql`plugin_id`, query.plugin_id)} ${newestFirst(query, sql`drafts.id`)}`),
    );
    return pageOf(rows, query.limit);
  }

  async get(caller: UserCaller, id: string): Promise<Draft> {
    return viewOf(await this.load(caller, id, 'texts'));
  }

  summary(caller: UserCaller, id: string): Promise<DraftSummary> {
    return this.database.asCompany(caller.companyId, (tx) => summaryOf(tx, id));
  }

  async load({ companyId, user }: UserCaller, id: string, extent: Extent): Promise<StoredDraft> {
    await this.rateLimits.spend(`draft read ${extent}:${user.id}`, READS_PER_MINUTE[extent]);
    return this.database.asCompany(companyId, (tx) => loadDraft(tx, id, 'read', extent));
  }

  /** Only on top of the version that the caller knows, so that nobody's work is overwritten unseen. */
  async change(caller: UserCaller, id: string, change: DraftChange): Promise<DraftSummary> {
    await this.spendSave(caller);
    return this.database.asCompany(caller.companyId, async (tx) => {
      const draft = await loadDraft(tx, id, 'change', 'texts');
      requireVersion(draft.summary, change.version);
      await changeDraft(tx, caller.user.email, draft, change.files);
      return summaryOf(tx, id);
    });
  }

  remove(caller: UserCaller, id: string): Promise<DraftSummary> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      const summary = await summaryOf(tx, id);
      tx.write(sql`DELETE FROM drafts WHERE id = ${id}`);
      return summary;
    });
  }

  async export(caller: UserCaller, id: string): Promise<{ filename: string; zip: Buffer }> {
    const { files } = await this.load(caller, id, 'whole');
    return { filename: `${manifestText(files, 'slug') ?? 'bundle'}.zip`, zip: await zipOf(files) };
  }

  private spendSave({ user }: UserCaller): Promise<void> {
    return this.rateLimits.spend(`draft save:${user.id}`, SAVES_PER_MINUTE);
  }
}

async function originOf(tx: Tx, { name, plugin_id, revision, copy_of }: NewDraft): Promise<Origin> {
  if (copy_of !== undefined) {
    return loadDraft(tx, copy_of, 'read', 'whole');
  }
  if (plugin_id !== undefined) {
    const baseRevisionId = await findRevision(tx, plugin_id, revision);
    return { baseRevisionId, files: await revisionFiles(tx, baseRevisionId) };
  }
  return name === undefined ? { baseRevisionId: null, files: new Map() } : blankOrigin(tx, name);
}

/** Its slug is no plugin's yet and no other draft's, so that publishing it replaces none. */
export async function blankOrigin(tx: Tx, name: string): Promise<Origin> {
  const wanted = slugOf(name.slice(0, MAX_SLUG_LENGTH)) || 'automation';
  const plugins = await tx.rows<{ slug: string }>(
    sql`SELECT slug FROM plugins WHERE starts_with(slug, ${wanted})`,
  );
  const taken = new Set([...plugins.map(({ slug }) => slug), ...(await draftSlugs(tx, wanted))]);
  let slug = wanted;
  for (let number = 2; taken.has(slug); number += 1) {
    slug = `${wanted}-${number}`;
  }
  return { baseRevisionId: null, files: withChanges(new Map(), blankFiles(name, slug)) };
}

function viewOf({ summary, files }: StoredDraft): Draft {
  const others = [...files.keys()].filter((path) => !isTextFile(path));
  return { ...summary, files: editableTexts(files), other_files: others };
}
