import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { parse } from 'csv-parse/sync';
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { z } from 'zod';
import { START } from '#audit/chain';
import { findBreak } from '#audit/chain-check';
import { type AuditEntry, auditEntrySchema, contentOf } from '#audit/entry';
import { auditCsv } from '#server/http/audit-csv';
import { checkRecord, type CheckResult, invalid, parseRecord } from './check.js';

export interface ExportResult extends CheckResult {
  entries?: number;
  broken_at?: number;
  /** The hash of the last entry. */
  head?: string;
}

const rowsSchema = z.array(z.record(z.string(), z.string()));
const checkpointSchema = z.object({
  type: z.literal('audit_checkpoint'),
  sequence: z.int(),
  hash: z.string(),
});

export function isExport(text: string): boolean {
  return /^\uFEFF?"?sequence"?,/.test(text);
}

/** Checks the chain of a whole audit export, and that a signed checkpoint lies on it. */
export async function checkExport(
  text: string,
  checkpoint: string | undefined,
  publicKey: string | undefined,
): Promise<ExportResult> {
  const rows = rowsOf(text);
  if (!rows?.length) {
    return invalid('the file is not a readable audit export with entries');
  }
  const read = rows.map(entryIn);
  const entries = read.filter((entry) => entry !== undefined);
  const last = entries.at(-1) ?? START;
  const found =
    entries.length < read.length
      ? { sequence: read.indexOf(undefined) + 1, reason: 'The entry has been changed.' }
      : ((await findBreak(Readable.from([entries]), last)) ?? (await findEditedRow(rows, entries)));
  if (found) {
    const hasGaps = entries.length === read.length && last.sequence !== entries.length;
    const hint = hasGaps ? ' An export that was made with filters cannot be checked.' : '';
    const message = `Not valid at entry ${found.sequence}. ${found.reason}${hint}`;
    return { valid: false, origin_verified: false, message, broken_at: found.sequence };
  }
  const result =
    checkpoint === undefined
      ? {
          valid: true,
          origin_verified: false,
          message: `The ${entries.length} entries form one chain. That shows neither who wrote it nor that its end is all there: give --checkpoint and --public-key.`,
        }
      : checkAgainst(entries, checkpointIn(checkpoint), publicKey);
  return { ...result, entries: entries.length, head: last.hash };
}

/** People save the whole answer of `GET /audit-log/verify`. Its source shows a repeated name. */
function checkpointIn(text: string): string {
  const root = parseTree(text);
  const inner = root && findNodeAtLocation(root, ['checkpoint']);
  return inner ? text.slice(inner.offset, inner.offset + inner.length) : text;
}

function checkAgainst(
  entries: AuditEntry[],
  text: string,
  publicKey: string | undefined,
): CheckResult {
  const signed = checkRecord(text, publicKey);
  const checkpoint = checkpointSchema.safeParse(parseRecord(text)).data;
  if (!signed.valid || !checkpoint) {
    return invalid('the checkpoint is no audit checkpoint that this key has signed');
  }
  const { sequence, hash } = checkpoint;
  if (entries[sequence - 1]?.hash !== hash) {
    return invalid(`entry ${sequence} is missing, or is not the one that the checkpoint signs`);
  }
  const rest = entries.length > sequence ? ' The entries after it are chained but not signed.' : '';
  const origin = signed.origin_verified ? '' : ' Give --public-key to show who signed it.';
  const message = `Valid: the checkpoint signs the chain up to entry ${sequence}.${rest}${origin}`;
  return { ...signed, message };
}

/** People read the other columns, so those must say what the hashed one says. */
async function findEditedRow(
  rows: Record<string, string>[],
  entries: AuditEntry[],
): Promise<{ sequence: number; reason: string } | undefined> {
  const written = rowsOf(String(await buffer(auditCsv(Readable.from([entries])))));
  const index = rows.findIndex(
    (row, at) => !isDeepStrictEqual(comparable(row), comparable(written?.[at])),
  );
  return index === -1
    ? undefined
    : { sequence: index + 1, reason: 'Its columns differ from its "entry".' };
}

/** The order of keys in a column of JSON is the database's, and means nothing. */
function comparable(row: Record<string, string> = {}): object {
  const asJson = (cell = ''): unknown => parseRecord(cell) ?? cell;
  return { ...row, data: asJson(row.data), credential: asJson(row.credential) };
}

function entryIn({ entry: text = '', hash }: Record<string, string>): AuditEntry | undefined {
  const content = parseRecord(text);
  const entry = auditEntrySchema.safeParse(Object.assign({}, content, { hash })).data;
  // Parsing drops what was added to an entry, and the hash would then miss it.
  return entry && isDeepStrictEqual(contentOf(entry), content) ? entry : undefined;
}

function rowsOf(text: string): Record<string, string>[] | undefined {
  try {
    return rowsSchema.parse(parse(text, { columns: true, bom: true, skip_empty_lines: true }));
  } catch {
    return undefined;
  }
}
