import { Injectable } from '@nestjs/common';
import { BundleError, formatProblem } from '#bundles/problems';
import type { UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { Refusal } from '#platform/errors';
import type { Plugin } from '#plugins/plugin-views';
import { lockPlugin, Plugins } from '#plugins/plugins';
import { BundleChecker } from '../checks/bundle-checker.js';
import { DraftChecks } from './draft-checks.js';
import { checkedTexts, isTextFile } from './draft-files.js';
import {
  loadDraft,
  manifestText,
  requireVersion,
  revisionFiles,
  type StoredDraft,
} from './draft-store.js';
import { Drafts } from './drafts.js';
import type { DraftCheck, DraftDifference, Publication } from './views.js';

interface Latest {
  id: string;
  plugin_id: string;
  number: number;
}

/** Makes a draft a plugin's next revision, as an upload does. It installs and upgrades nothing. */
@Injectable()
export class DraftPublisher {
  constructor(
    private readonly database: Database,
    private readonly drafts: Drafts,
    private readonly checks: DraftChecks,
    private readonly checker: BundleChecker,
    private readonly plugins: Plugins,
  ) {}

  async difference(caller: UserCaller, id: string): Promise<DraftDifference> {
    const draft = await this.drafts.load(caller, id, 'whole');
    const { latest, published } = await this.database.asCompany(caller.companyId, async (tx) => {
      const latest = await latestUnderSlug(tx, draft);
      return { latest, published: await revisionFiles(tx, latest?.id ?? draft.baseRevisionId) };
    });
    const { files } = await this.checker.run(caller.companyId, 'difference', {
      before: checkedTexts(published),
      after: checkedTexts(draft.files),
    });
    return {
      version: draft.summary.version,
      plugin_id: latest?.plugin_id ?? null,
      slug: manifestText(draft.files, 'slug') ?? null,
      replaces: latest?.number ?? null,
      is_behind: latest !== undefined && latest.id !== draft.baseRevisionId,
      files: files.map((file) =>
        isTextFile(file.path) ? file : { ...file, before: null, after: null },
      ),
    };
  }

  async publish(
    caller: UserCaller,
    id: string,
    { version, replaces }: Publication,
  ): Promise<Plugin> {
    requireVersion(await this.drafts.summary(caller, id), version);
    const check = await this.checks.check(caller, id);
    refuseFaults(check);

    return this.database.asCompany(caller.companyId, async (tx) => {
      const draft = await loadDraft(tx, id, 'change', 'whole');
      // What goes out is what the caller saw, and so what was tested.
      requireVersion(draft.summary, version);
      await lockPlugin(tx, tx.companyId, manifestText(draft.files, 'slug') ?? '');
      const latest = await latestUnderSlug(tx, draft);
      if (latest && latest.id !== draft.baseRevisionId && latest.number !== replaces) {
        throw new Refusal(
          409,
          `The plugin is at revision ${latest.number}, whose changes this draft may lack. ` +
            `Look at the difference, and publish with "replaces": ${latest.number} to go on.`,
        );
      }
      const plugin = await this.plugins.publishIn(tx, caller, draft.files);
      tx.write(sql`
        UPDATE drafts SET published_version = version, base_revision_id = (
          SELECT id FROM revisions WHERE plugin_id = ${plugin.id} AND number = ${plugin.revision})
        WHERE id = ${id}`);
      return plugin;
    });
  }
}

function refuseFaults({ valid, errors, warnings, tests }: DraftCheck): void {
  if (!valid) {
    throw new BundleError(errors, warnings);
  }
  const failures = tests.flatMap((test) => test.failures);
  if (failures.length > 0) {
    const listed = failures.slice(0, 3).map(formatProblem).join('; ');
    throw new Refusal(422, `The draft's tests fail: ${listed}`, { errors: failures });
  }
}

function latestUnderSlug(tx: Tx, { files }: StoredDraft): Promise<Latest | undefined> {
  return tx.first<Latest>(sql`
    SELECT revisions.id, plugin_id, number FROM plugins JOIN revisions ON plugin_id = plugins.id
    WHERE plugins.company_id = ${tx.companyId} AND slug = ${manifestText(files, 'slug')}
    ORDER BY number DESC LIMIT 1`);
}
