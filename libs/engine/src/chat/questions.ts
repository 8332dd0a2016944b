import { Injectable } from '@nestjs/common';
import { forbidden, type UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { newId } from '#platform/ids';
import { RateLimits } from '#platform/rate-limits';
import { maskInput } from '#plugins/secrets';
import { ownChat } from './own-chat.js';
import { type OpenSkill, Skills } from './skills.js';
import { type Claim, claimLastTurnAgain, claimNewTurn, countAnswering } from './turns.js';
import type { Chat } from './views.js';

/** A message that is stored, and that this process alone may now answer. */
export interface Question extends OpenSkill {
  caller: UserCaller;
  chatId: string;
  claim: Claim;
}

interface SkillPlace {
  installationId: string;
  slug: string;
}

const ALLOWANCE = { calls: 120, minutes: 1, of: 'messages' };
const MAX_ANSWERS_AT_ONCE = 50;
const TITLE_CHARACTERS = 80;

/** Takes in what a person writes, before any model is called. */
@Injectable()
export class Questions {
  constructor(
    private readonly database: Database,
    private readonly skills: Skills,
    private readonly rateLimits: RateLimits,
  ) {}

  async inNewChat(caller: UserCaller, place: SkillPlace, written: string): Promise<Question> {
    return this.within(caller, async (tx) => {
      const open = await this.skills.open(tx, place.installationId, place.slug);
      const message = maskInput(written, open.plugin.secrets);
      const [chatId, turnId] = [newId(), newId()];
      tx.write(sql`
        INSERT INTO chats (id, company_id, user_id, installation_id, skill, skill_name, title,
          last_turn_id)
        VALUES (${chatId}, ${tx.companyId}, ${caller.user.id}, ${place.installationId},
          ${place.slug}, ${open.skill.name}, ${titleOf(message)}, ${turnId})`);
      return { ...open, caller, chatId, claim: await claimNewTurn(tx, chatId, turnId, message) };
    });
  }

  /** With a `place`, the chat must be one with that skill. */
  async inChat(
    caller: UserCaller,
    id: string,
    written: string,
    place?: SkillPlace,
  ): Promise<Question> {
    return this.goingOn(caller, id, place, (tx, { plugin }) =>
      claimNewTurn(tx, id, newId(), maskInput(written, plugin.secrets)),
    );
  }

  /** The last message again, if its answer failed or was stopped. */
  async again(caller: UserCaller, id: string): Promise<Question> {
    return this.goingOn(caller, id, undefined, (tx) => claimLastTurnAgain(tx, id));
  }

  private async goingOn(
    caller: UserCaller,
    id: string,
    place: SkillPlace | undefined,
    claimTurn: (tx: Tx, open: OpenSkill) => Promise<Claim>,
  ): Promise<Question> {
    // The model would repeat to this key whatever the chat holds.
    if (!caller.scopes.includes('read')) {
      throw forbidden('Going on with a chat needs a key with the scope "read" too.');
    }
    return this.within(caller, async (tx) => {
      const chat = await ownChat(tx, caller, id, { locked: true });
      if (place && !isAt(chat, place)) {
        throw notFound('chat with this skill');
      }
      const open = await this.skills.reopen(tx, chat);
      const claim = await claimTurn(tx, open);
      tx.write(
        sql`UPDATE chats SET last_turn_id = ${claim.turn.id}, updated_at = now() WHERE id = ${id}`,
      );
      return { ...open, caller, chatId: chat.id, claim };
    });
  }

  private async within(caller: UserCaller, work: (tx: Tx) => Promise<Question>): Promise<Question> {
    await this.rateLimits.spendOf(`chat:${caller.user.id}`, ALLOWANCE);
    return this.database.asCompany(caller.companyId, async (tx) => {
      if ((await countAnswering(tx, caller.user.id)) >= MAX_ANSWERS_AT_ONCE) {
        throw new Refusal(
          429,
          `The limit is ${MAX_ANSWERS_AT_ONCE} answers at once for each user.`,
        );
      }
      return work(tx);
    });
  }
}

function isAt(chat: Chat, { installationId, slug }: SkillPlace): boolean {
  return chat.installation_id === installationId && chat.skill === slug;
}

function titleOf(message: string): string {
  const line = message.replace(/\s+/g, ' ');
  if (line.length <= TITLE_CHARACTERS) {
    return line;
  }
  // At a word's end, or else at least not within a character.
  return `${line.slice(0, TITLE_CHARACTERS).replace(/ \S{0,20}$|[\uD800-\uDBFF]$/, '')}…`;
}
