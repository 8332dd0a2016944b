import { Inject, Injectable } from '@nestjs/common';
import { audit } from '#audit/record';
import type { Bundle } from '#bundles/bundle';
import type { Catalog } from '#bundles/catalog';
import { type BundleFiles, digestOf } from '#bundles/files';
import { loadBundle } from '#bundles/load';
import { actorOf, type Caller, type UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import type { Queries } from '#platform/database/queries';
import { andEquals, json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound } from '#platform/errors';
import { newId } from '#platform/ids';
import { newestFirst, type Page, pageOf, type PageQuery } from '#platform/paging';
import { type Contents, contentsOf } from './contents.js';
import type { Plugin, Revision } from './plugin-views.js';
import { CATALOG, STOCK_BLUEPRINTS } from './tokens.js';

const WITH_LATEST_REVISION = sql`
  SELECT plugins.id, slug, manifest ->> 'name' AS name, manifest ->> 'description' AS description,
    manifest ->> 'version' AS version, number AS revision, plugins.company_id IS NULL AS shared,
    manifest -> 'settings_schema' AS settings_schema, warnings, plugins.created_at
  FROM plugins, LATERAL (
    SELECT number, manifest, warnings FROM revisions
    WHERE plugin_id = plugins.id ORDER BY number DESC LIMIT 1
  ) AS latest`;

@Injectable()
export class Plugins {
  constructor(
    private readonly database: Database,
    @Inject(CATALOG) private readonly catalog: Catalog,
    @Inject(STOCK_BLUEPRINTS) private readonly stockBlueprints: BundleFiles,
  ) {}

  async publish(caller: Caller, files: BundleFiles): Promise<Plugin> {
    if (caller.kind === 'operator') {
      // It is in no company's log until that company installs it.
      return this.database.asSystem((tx) => this.store(tx, null, files));
    }
    return this.database.asCompany(caller.companyId, (tx) => this.publishIn(tx, caller, files));
  }

  async publishIn(tx: Tx, caller: UserCaller, files: BundleFiles): Promise<Plugin> {
    const plugin = await this.store(tx, caller.companyId, files);
    const { id, slug, version, revision } = plugin;
    const data = { slug, version, revision, digest: digestOf(files) };
    audit(tx, { type: 'plugin.uploaded', actor: actorOf(caller), subject: id, data });
    return plugin;
  }

  /** Changed content under a known slug is that plugin's next revision; the same is no change. */
  async store(tx: Queries, owner: string | null, files: BundleFiles): Promise<Plugin> {
    const { bundle, warnings } = loadBundle(files, this.catalog, {
      stockBlueprints: this.stockBlueprints,
    });
    const pluginId = await lockPlugin(tx, owner, bundle.manifest.slug);
    const digest = digestOf(files);
    const latest = await tx.first<{ number: number; digest: string }>(sql`
      SELECT number, digest FROM revisions
      WHERE plugin_id = ${pluginId} ORDER BY number DESC LIMIT 1`);

    if (latest?.digest !== digest) {
      const id = newId();
      await tx.run(sql`
        INSERT INTO revisions (id, company_id, plugin_id, number, digest, manifest, bundle, warnings)
        VALUES (${id}, ${owner}, ${pluginId}, ${(latest?.number ?? 0) + 1}, ${digest},
          ${json(bundle.manifest)}, ${json(bundle)}, ${json(warnings)})`);
      for (const [path, content] of files) {
        await tx.run(sql`
          INSERT INTO revision_files (revision_id, company_id, path, content)
          VALUES (${id}, ${owner}, ${path}, ${content})`);
      }
    }
    return tx.one<Plugin>(sql`${WITH_LATEST_REVISION} WHERE plugins.id = ${pluginId}`);
  }

  async list(caller: Caller, query: PageQuery): Promise<Page<Plugin>> {
    const own = caller.kind === 'user' ? caller.companyId : null;
    const rows = await this.actingFor(caller, (tx) =>
      tx.rows<Plugin>(sql`
        ${WITH_LATEST_REVISION} WHERE (company_id IS NULL OR company_id = ${own})
        ${newestFirst(query)}`),
    );
    return pageOf(rows, query.limit);
  }

  async get(caller: Caller, id: string): Promise<Plugin> {
    const plugin = await this.actingFor(caller, (tx) =>
      tx.first<Plugin>(sql`${WITH_LATEST_REVISION} WHERE plugins.id = ${id}`),
    );
    if (!plugin || (caller.kind === 'operator' && !plugin.shared)) {
      throw notFound('plugin');
    }
    return plugin;
  }

  async revisions(caller: Caller, id: string, query: PageQuery): Promise<Page<Revision>> {
    await this.get(caller, id);
    const rows = await this.actingFor(caller, (tx) =>
      tx.rows<Revision>(sql`
        SELECT id, number AS revision, manifest ->> 'version' AS version, digest, created_at
        FROM revisions WHERE plugin_id = ${id} ${newestFirst(query)}`),
    );
    return pageOf(rows, query.limit);
  }

  /** Of the revision with that number, or of the latest. */
  async contents(caller: Caller, id: string, revision: number | undefined): Promise<Contents> {
    await this.get(caller, id);
    const row = await this.actingFor(caller, (tx) =>
      tx.first<{ number: number; bundle: Bundle }>(sql`
        SELECT number, bundle FROM revisions
        WHERE plugin_id = ${id} ${andEquals(sql`number`, revision)} ORDER BY number DESC LIMIT 1`),
    );
    if (!row) {
      throw notFound('revision');
    }
    return contentsOf(this.catalog, row.bundle, row.number);
  }

  private actingFor<Value>(caller: Caller, work: (tx: Queries) => Promise<Value>): Promise<Value> {
    return caller.kind === 'operator'
      ? this.database.asSystem(work)
      : this.database.asCompany(caller.companyId, work);
  }
}

/** The lock gives two uploads at once one revision number each. */
export async function lockPlugin(tx: Queries, owner: string | null, slug: string): Promise<string> {
  await tx.run(sql`
    INSERT INTO plugins (id, company_id, slug) VALUES (${newId()}, ${owner}, ${slug})
    ON CONFLICT DO NOTHING`);
  const { id } = await tx.one<{ id: string }>(sql`
    SELECT id FROM plugins WHERE slug = ${slug} AND company_id IS NOT DISTINCT FROM ${owner}
    FOR NO KEY UPDATE`);
  return id;
}
