import type { UserCaller } from '#companies/caller';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound } from '#platform/errors';
import type { Chat } from './views.js';

export const CHAT_COLUMNS = sql`id, installation_id, skill, skill_name, title, created_at, updated_at`;

/** A chat is one person's. To anyone else, an admin too, it does not exist. */
export async function ownChat(
  tx: Tx,
  caller: UserCaller,
  id: string,
  { locked = false } = {},
): Promise<Chat> {
  const chat = await tx.first<Chat>(sql`
    SELECT ${CHAT_COLUMNS} FROM chats WHERE id = ${id} AND user_id = ${caller.user.id}
    ${locked ? sql`FOR NO KEY UPDATE` : sql``}`);
  if (!chat) {
    throw notFound('chat');
  }
  return chat;
}
