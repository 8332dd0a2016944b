import { json, type Sql, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { Refusal } from '#platform/errors';
import { newestFirst, type Page, pageOfIds, type PageQuery } from '#platform/paging';
import { settled, textOf, upToLastCall } from './parts.js';
import type { ChatArtifact, Part, Turn } from './views.js';

/** One try at answering a turn. A write under an older attempt changes nothing. */
export interface Claim {
  turn: Turn;
  attempt: number;
}

export type Ending = Pick<Turn, 'status' | 'error'>;
export type Progress = Pick<Turn, 'parts' | 'truncated' | 'shortened'>;

type Row = Omit<Turn, 'reply'>;

export const SERVER_STOPPED = 'The server stopped before the answer was finished.';

const NEW_LEASE = sql`now() + interval '10 seconds'`;
const LAPSED = sql`status = 'answering' AND lease_until < now()`;

// A lapsed lease reads as a failure at once, so nothing has to sweep up after a crash.
const COLUMNS = sql`id, message, parts, truncated, shortened, created_at,
  CASE WHEN ${LAPSED} THEN 'failed' ELSE status END AS status,
  CASE WHEN ${LAPSED} THEN ${SERVER_STOPPED} ELSE error END AS error`;

export function turnOf(row: Row): Turn {
  const parts = row.status === 'answering' ? row.parts : settled(row.parts);
  return { ...row, parts, reply: textOf(parts) || (row.error ?? '') };
}

/** The caller holds the chat's lock. */
export async function claimNewTurn(
  tx: Tx,
  chatId: string,
  id: string,
  message: string,
): Promise<Claim> {
  await requireIdle(tx, chatId);
  const row = await tx.one<Row>(sql`
    INSERT INTO chat_turns (id, company_id, chat_id, message, status, bytes, lease_until)
    VALUES (${id}, ${tx.companyId}, ${chatId}, ${message}, 'answering', ${message.length}, ${NEW_LEASE})
    RETURNING ${COLUMNS}`);
  return { turn: turnOf(row), attempt: 1 };
}

/** The caller holds the chat's lock. */
export async function claimLastTurnAgain(tx: Tx, chatId: string): Promise<Claim> {
  await requireIdle(tx, chatId);
  const last = await tx.one<Row>(sql`
    SELECT ${COLUMNS} FROM chat_turns
    WHERE id = (SELECT last_turn_id FROM chats WHERE id = ${chatId}) FOR UPDATE`);
  if (last.status === 'answered') {
    throw new Refusal(409, 'The last message has been answered.');
  }
  const progress = { parts: upToLastCall(last.parts), truncated: false, shortened: false };
  const { attempt, ...row } = await tx.one<Row & { attempt: number }>(sql`
    UPDATE chat_turns SET status = 'answering', error = NULL, attempt = attempt + 1,
      lease_until = ${NEW_LEASE}, ${assignments(progress)}
    WHERE id = ${last.id} RETURNING attempt, ${COLUMNS}`);
  return { turn: turnOf(row), attempt };
}

/** Stores the progress, if there is any. False if the answer is no longer wanted from this claim. */
export async function renewClaim(
  tx: Tx,
  { turn, attempt }: Claim,
  progress: Progress | undefined,
): Promise<boolean> {
  const changed = await tx.run(sql`
    UPDATE chat_turns SET lease_until = ${NEW_LEASE} ${progress ? sql`, ${assignments(progress)}` : sql``}
    WHERE id = ${turn.id} AND attempt = ${attempt} AND status = 'answering'`);
  return changed > 0;
}

/** A stop that came first holds, and still gets the last words. Nothing, if the claim is gone. */
export async function endClaim(
  tx: Tx,
  { turn, attempt }: Claim,
  progress: Progress,
  { status, error }: Ending,
): Promise<Turn | undefined> {
  const row = await tx.first<Row>(sql`
    UPDATE chat_turns SET ${assignments(progress)},
      error = CASE WHEN status = 'answering' THEN ${error} ELSE error END,
      status = CASE WHEN status = 'answering' THEN ${status} ELSE status END
    WHERE id = ${turn.id} AND attempt = ${attempt} RETURNING ${COLUMNS}`);
  return row && turnOf(row);
}

export async function countAnswering(tx: Tx, userId: string): Promise<number> {
  const { count } = await tx.one<{ count: number }>(sql`
    SELECT count(*) FROM chat_turns JOIN chats ON chats.id = chat_id
    WHERE user_id = ${userId} AND status = 'answering' AND lease_until >= now()`);
  return count;
}

export async function stopAnswering(tx: Tx, chatId: string): Promise<void> {
  await tx.run(
    sql`UPDATE chat_turns SET status = 'stopped' WHERE chat_id = ${chatId} AND status = 'answering'`,
  );
}

/** The latest turns before the cursor, oldest first. */
export async function latestTurns(tx: Tx, chatId: string, query: PageQuery): Promise<Page<Turn>> {
  const found = await tx.rows<{ id: string; bytes: number }>(
    sql`SELECT id, bytes FROM chat_turns WHERE chat_id = ${chatId} ${newestFirst(query)}`,
  );
  const page = pageOfIds(found, query.limit);
  const rows = await tx.rows<Row>(
    sql`SELECT ${COLUMNS} FROM chat_turns WHERE id = ANY(${page.items}) ORDER BY id`,
  );
  return { ...page, items: rows.map(turnOf) };
}

export async function findArtifact(
  tx: Tx,
  chatId: string,
  id: string,
): Promise<ChatArtifact | undefined> {
  const rows = await tx.rows<{ parts: Part[] }>(
    sql`SELECT parts FROM chat_turns WHERE chat_id = ${chatId} AND strpos(parts::text, ${id}) > 0`,
  );
  return rows
    .flatMap(({ parts }) => parts.filter((part) => part.type === 'artifact'))
    .find(({ artifact }) => artifact.id === id)?.artifact;
}

async function requireIdle(tx: Tx, chatId: string): Promise<void> {
  tx.write(sql`
    UPDATE chat_turns SET status = 'failed', error = ${SERVER_STOPPED}
    WHERE chat_id = ${chatId} AND ${LAPSED}`);
  const busy = await tx.first(
    sql`SELECT id FROM chat_turns WHERE chat_id = ${chatId} AND status = 'answering'`,
  );
  if (busy) {
    throw new Refusal(409, 'The last message is still being answered. Wait for that, or stop it.');
  }
}

function assignments({ parts, truncated, shortened }: Progress): Sql {
  const stored = json(parts) ?? '[]';
  return sql`parts = ${stored}, bytes = length(message) + ${stored.length},
    truncated = ${truncated}, shortened = ${shortened}`;
}
