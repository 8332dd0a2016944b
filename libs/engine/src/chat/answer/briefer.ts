import { Injectable } from '@nestjs/common';
import type { CallableTool } from '#data-tools/tool';
import { Toolbox } from '#data-tools/toolbox';
import { type MeteredModel, Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { LastingFault } from '#platform/errors';
import type { InstalledPlugin } from '#plugins/installed';
import { DocSearch } from '../docs/search.js';
import type { Question } from '../questions.js';
import { latestTurns } from '../turns.js';
import type { Exchange } from './messages.js';
import { chatPrompt } from './prompt.js';

/** All that a model needs in order to answer one message. */
export interface Brief {
  model: MeteredModel;
  system: string;
  tools: CallableTool[];
  plugin: InstalledPlugin;
  earlier: Exchange[];
  /** Whether the chat has turns before those. */
  hasOlder: boolean;
  message: string;
}

const MAX_EARLIER_TURNS = 200;

const NO_MODEL =
  'No model is set up, so this chat cannot answer. An admin can add one under Models, or the ' +
  'operator can set COUNTERSIGN_MODEL.';

@Injectable()
export class Briefer {
  constructor(
    private readonly database: Database,
    private readonly models: Models,
    private readonly toolbox: Toolbox,
    private readonly docs: DocSearch,
  ) {}

  async briefFor(question: Question, signal: AbortSignal): Promise<Brief> {
    const { plugin, chatId, claim } = question;
    const model = await this.models.open(plugin.companyId, undefined);
    if (!model) {
      throw new LastingFault(NO_MODEL);
    }
    const earlier = await this.database.asCompany(plugin.companyId, (tx) =>
      latestTurns(tx, chatId, { cursor: claim.turn.id, limit: MAX_EARLIER_TURNS }),
    );
    return {
      model,
      system: chatPrompt(question, new Date()),
      tools: await this.toolsFor(question, signal),
      plugin,
      earlier: earlier.items,
      hasOlder: earlier.next_cursor !== null,
      message: claim.turn.message,
    };
  }

  private async toolsFor(question: Question, signal: AbortSignal): Promise<CallableTool[]> {
    const { plugin, caller } = question;
    const tools = await this.toolbox.findAll({ plugin, person: caller.user.email, caller, signal });
    if (plugin.bundle.docs.length === 0) {
      return tools;
    }
    const isTaken = tools.some(({ name }) => name === 'search_docs');
    return [...tools, this.docs.toolOf(question, isTaken ? 'search-plugin-docs' : 'search-docs')];
  }
}
