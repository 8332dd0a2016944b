import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { usersAt } from '#companies/directory';
import type { AutomationDrafter, AutomationWish } from '#data-tools/platform/create-automation';
import type { ToolUse } from '#data-tools/tool';
import type { JsonObject } from '#machine/json';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import { LastingFault, Refusal } from '#platform/errors';
import { SETTINGS } from '#platform/tokens';
import type { Settings } from '#platform/settings';
import { insertDraft, MAX_NAME_LENGTH } from '../drafts/draft-store.js';
import { blankOrigin } from '../drafts/drafts.js';
import { AssistantRequests } from './requests.js';
import { type AssistantRequest, wishSchema } from './views.js';

const POLL_MS = 200;
/** After this the tool gives the link, and the assistant works on. */
const PATIENCE_MS = 120_000;

/** The platform tool `create-automation`: a new draft, and a request to the assistant about it. */
@Injectable()
export class DraftingTool implements AutomationDrafter {
  constructor(
    private readonly database: Database,
    private readonly requests: AssistantRequests,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async draft(wish: AutomationWish, use: ToolUse): Promise<JsonObject> {
    try {
      const { draft_id, status, reply, changed_files } = await this.outcomeOf(
        await this.ask(wish, use),
        use,
      );
      const url = `${this.settings.publicUrl}/drafts/${draft_id}?tab=assistant`;
      return { draft_id, url, status, reply, files: changed_files, published: false };
    } catch (error) {
      throw error instanceof Refusal ? new LastingFault(error.message) : error;
    }
  }

  private async ask(
    { description, name = 'New automation' }: AutomationWish,
    { plugin, person, runId }: ToolUse,
  ): Promise<string> {
    const { companyId } = plugin;
    const message = wishSchema.safeParse(description).data;
    if (message === undefined) {
      throw new LastingFault('"description" must have from 1 to 10,000 characters');
    }
    const { admin, earlier } = await this.database.asCompany(companyId, async (tx) => ({
      admin: (await usersAt(tx, person === null ? [] : [person])).find(
        ({ access }) => access === 'admin',
      ),
      // A step may be repeated, and must not leave a draft each time.
      earlier: await tx.first<{ id: string }>(sql`
        SELECT id FROM assistant_requests
        WHERE run_id = ${runId} AND message = ${message} AND status <> 'failed'`),
    }));
    if (!admin) {
      throw new LastingFault(
        'only an admin can have an automation drafted, and none started this run',
      );
    }
    if (earlier) {
      return earlier.id;
    }
    await this.requests.admit(companyId);
    return this.database.asCompany(companyId, async (tx) => {
      const origin = await blankOrigin(tx, name.slice(0, MAX_NAME_LENGTH).toWellFormed());
      const draftId = await insertDraft(tx, admin.email, origin);
      return (await this.requests.add(tx, draftId, admin.email, { message }, runId)).id;
    });
  }

  private async outcomeOf(id: string, { plugin, signal }: ToolUse): Promise<AssistantRequest> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const request = await this.requests.get(plugin.companyId, id);
      if (request.status !== 'working' || Date.now() > deadline || signal?.aborted) {
        return request;
      }
      await sleep(POLL_MS);
    }
  }
}
