import { Injectable } from '@nestjs/common';
import type { UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import { notFound } from '#platform/errors';
import { newestFirst, type Page, pageOf, type PageQuery } from '#platform/paging';
import { Answerer } from './answer/answerer.js';
import { CHAT_COLUMNS, ownChat } from './own-chat.js';
import { Skills } from './skills.js';
import { findArtifact, latestTurns, stopAnswering } from './turns.js';
import type { Chat, ChatArtifact, ChatWithTurns } from './views.js';

/** The conversations that a person has had. */
@Injectable()
export class Chats {
  constructor(
    private readonly database: Database,
    private readonly skills: Skills,
    private readonly answerer: Answerer,
  ) {}

  /** The one with the latest message first. */
  async list(caller: UserCaller, query: PageQuery): Promise<Page<Chat>> {
    const rows = await this.database.readerFor(caller.companyId).rows<
      Chat & { last_turn_id: string }
    >(sql`
      SELECT ${CHAT_COLUMNS}, last_turn_id FROM chats WHERE user_id = ${caller.user.id}
      ${newestFirst(query, sql`last_turn_id`)}`);
    const byLastTurn = rows.map(({ last_turn_id: id, ...chat }) => ({ id, chat }));
    const page = pageOf(byLastTurn, query.limit);
    return { ...page, items: page.items.map(({ chat }) => chat) };
  }

  async get(caller: UserCaller, id: string, query: PageQuery): Promise<ChatWithTurns> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      const chat = await ownChat(tx, caller, id);
      const { items: turns, next_cursor } = await latestTurns(tx, id, query);
      return { ...chat, closed: await this.skills.whyClosed(tx, chat), turns, next_cursor };
    });
  }

  async artifact(caller: UserCaller, id: string, artifactId: string): Promise<ChatArtifact> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      await ownChat(tx, caller, id);
      const artifact = await findArtifact(tx, id, artifactId.toLowerCase());
      if (!artifact) {
        throw notFound('artifact');
      }
      return artifact;
    });
  }

  /** The chat is free at once. A process elsewhere learns of it when it next renews its claim. */
  async stop(caller: UserCaller, id: string): Promise<Chat> {
    const chat = await this.database.asCompany(caller.companyId, async (tx) => {
      const own = await ownChat(tx, caller, id, { locked: true });
      await stopAnswering(tx, id);
      return own;
    });
    await this.answerer.checkOn(id);
    return chat;
  }

  async delete(caller: UserCaller, id: string): Promise<Chat> {
    const chat = await this.database.asCompany(caller.companyId, async (tx) => {
      const own = await ownChat(tx, caller, id, { locked: true });
      tx.write(sql`DELETE FROM chats WHERE id = ${id}`);
      return own;
    });
    await this.answerer.checkOn(id);
    return chat;
  }
}
