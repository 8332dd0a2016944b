import type { BundleFiles } from '#bundles/files';
import { isManifest } from '#bundles/layout';
import { MAX_ENTRIES, MAX_UNPACKED_BYTES, MB } from '#bundles/limits';
import { type Sql, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { newId } from '#platform/ids';
import { writtenManifest } from '../checks/written.js';
import { editableTexts, TEXT_FILE, withChanges } from './draft-files.js';
import type { Changes, DraftSummary } from './views.js';

export interface StoredDraft {
  summary: DraftSummary;
  baseRevisionId: string | null;
  files: BundleFiles;
}

export type Extent = 'whole' | 'texts';

const MAX_DRAFTS = 200;
export const MAX_NAME_LENGTH = 200;

export const DRAFT_SUMMARIES = sql`
  SELECT drafts.id, name, version, plugin_id, number AS revision,
    version IS NOT DISTINCT FROM published_version AS is_published, updated_by, updated_at,
    drafts.created_at
  FROM drafts LEFT JOIN revisions ON revisions.id = base_revision_id`;

export async function summaryOf(tx: Tx, id: string): Promise<DraftSummary> {
  const summary = await tx.first<DraftSummary>(sql`${DRAFT_SUMMARIES} WHERE drafts.id = ${id}`);
  if (!summary) {
    throw notFound('draft');
  }
  return summary;
}

/** Even a reader locks it, so that the files are those of the version. With `texts`, the other files are empty. */
export async function loadDraft(
  tx: Tx,
  id: string,
  purpose: 'read' | 'change',
  extent: Extent,
): Promise<StoredDraft> {
  const lock = purpose === 'read' ? sql`FOR SHARE` : sql`FOR NO KEY UPDATE`;
  const row = await tx.first<{ base_revision_id: string | null }>(
    sql`SELECT base_revision_id FROM drafts WHERE id = ${id} ${lock}`,
  );
  const content =
    extent === 'whole'
      ? sql`content`
      : sql`CASE WHEN path ~* ${TEXT_FILE.source} THEN content ELSE '' END`;
  return {
    summary: await summaryOf(tx, id),
    baseRevisionId: row?.base_revision_id ?? null,
    files: await filesFrom(tx, sql`draft_files WHERE draft_id = ${id}`, content),
  };
}

export function revisionFiles(tx: Tx, revisionId: string | null): Promise<BundleFiles> {
  return filesFrom(tx, sql`revision_files WHERE revision_id = ${revisionId}`);
}

async function filesFrom(tx: Tx, rows: Sql, column = sql`content`): Promise<BundleFiles> {
  const files = await tx.rows<{ path: string; content: Buffer }>(
    sql`SELECT path, ${column} AS content FROM ${rows} ORDER BY path`,
  );
  return new Map(files.map(({ path, content }) => [path, content]));
}

export async function insertDraft(
  tx: Tx,
  by: string,
  { files, baseRevisionId }: Omit<StoredDraft, 'summary'>,
  isPublished = false,
): Promise<string> {
  const { count } = await tx.one<{ count: number }>(
    sql`SELECT count(*) FROM drafts WHERE company_id = ${tx.companyId}`,
  );
  if (count >= MAX_DRAFTS) {
    throw new Refusal(409, `A company keeps at most ${MAX_DRAFTS} drafts. Delete one first.`);
  }
  const id = newId();
  tx.write(sql`
    INSERT INTO drafts (id, company_id, name, base_revision_id, published_version, updated_by)
    VALUES (${id}, ${tx.companyId}, ${nameIn(files) ?? 'Untitled'}, ${baseRevisionId},
      ${isPublished ? 1 : null}, ${by})`);
  await writeFiles(tx, id, [...files]);
  return id;
}

/** The draft must have been loaded for a change. Changes that change nothing make no version. */
export async function changeDraft(
  tx: Tx,
  by: string,
  draft: StoredDraft,
  changes: Changes,
): Promise<void> {
  const { id, name } = draft.summary;
  const files = withChanges(draft.files, changes);
  const written = [...files].filter(([path, content]) => content !== draft.files.get(path));
  const removed = [...draft.files.keys()].filter((path) => !files.has(path));
  if (written.length === 0 && removed.length === 0) {
    return;
  }
  tx.write(sql`DELETE FROM draft_files WHERE draft_id = ${id} AND path = ANY(${removed})`);
  await writeFiles(tx, id, written);
  tx.write(sql`
    UPDATE drafts SET version = version + 1, name = ${nameIn(files) ?? name}, updated_by = ${by},
      updated_at = now()
    WHERE id = ${id}`);
}

export function requireVersion({ version, updated_by }: DraftSummary, known: number): void {
  if (version !== known) {
    throw new Refusal(
      409,
      `The draft has been changed since version ${known}, last by ${updated_by}. Read it again.`,
    );
  }
}

async function writeFiles(tx: Tx, id: string, files: [string, Buffer][]): Promise<void> {
  for (const [path, content] of files) {
    tx.write(sql`
      INSERT INTO draft_files (draft_id, company_id, path, content)
      VALUES (${id}, ${tx.companyId}, ${path}, ${content})
      ON CONFLICT (draft_id, path) DO UPDATE SET content = excluded.content`);
  }
  const { count, bytes } = await tx.one<{ count: number; bytes: number }>(sql`
    SELECT count(*), coalesce(sum(octet_length(content)), 0) AS bytes
    FROM draft_files WHERE draft_id = ${id}`);
  if (count > MAX_ENTRIES || bytes > MAX_UNPACKED_BYTES) {
    throw new Refusal(
      422,
      `A draft holds at most ${MAX_ENTRIES} files and ${MAX_UNPACKED_BYTES / MB} MB.`,
    );
  }
}

/** The slugs of those drafts whose manifest has `beginning` anywhere in it. */
export async function draftSlugs(tx: Tx, beginning: string): Promise<string[]> {
  const manifests = await tx.rows<{ path: string; content: Buffer }>(sql`
    SELECT path, content FROM drafts JOIN draft_files ON draft_id = drafts.id
    WHERE drafts.company_id = ${tx.companyId} AND path = 'plugin.json'
      AND position(${Buffer.from(beginning)} IN content) > 0`);
  return manifests.flatMap(
    ({ path, content }) => manifestText(new Map([[path, content]]), 'slug') ?? [],
  );
}

export function manifestText(files: BundleFiles, key: 'name' | 'slug'): string | undefined {
  const manifest = new Map([...files].filter(([path]) => isManifest(path)));
  const value = writtenManifest(editableTexts(manifest))[key];
  return typeof value === 'string' && value.trim() !== '' ? value : undefined;
}

function nameIn(files: BundleFiles): string | undefined {
  return manifestText(files, 'name')?.slice(0, MAX_NAME_LENGTH);
}
