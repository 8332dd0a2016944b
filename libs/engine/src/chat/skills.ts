import { Injectable } from '@nestjs/common';
import type { Skill } from '#bundles/bundle';
import type { UserCaller } from '#companies/caller';
import { Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { InstalledAutomations, type InstalledPlugin } from '#plugins/installed';
import { Revisions } from '#plugins/revisions';
import type { Chat, SkillList, SkillView } from './views.js';

/** A skill as it is installed now, with all that an answer needs of its plugin. */
export interface OpenSkill {
  skill: Skill;
  plugin: InstalledPlugin;
  revisionId: string;
  companyName: string;
}

interface Standing {
  skill: Skill | undefined;
  revisionId: string;
  companyName: string;
  closed: string | undefined;
}

const REMOVED = 'The installed version of the plugin no longer has this skill.';

/** The skills of a company's installations. */
@Injectable()
export class Skills {
  constructor(
    private readonly database: Database,
    private readonly revisions: Revisions,
    private readonly installed: InstalledAutomations,
    private readonly models: Models,
  ) {}

  /** Those that can be chatted with now. */
  async list({ companyId }: UserCaller): Promise<SkillList> {
    const items = await this.database.asCompany(companyId, (tx) => this.active(tx));
    const model = await this.models.open(companyId, undefined);
    return { items, next_cursor: null, has_model: model !== undefined };
  }

  /** For a new chat. */
  async open(tx: Tx, installationId: string, slug: string): Promise<OpenSkill> {
    return this.require(tx, installationId, slug, notFound('skill'));
  }

  async reopen(tx: Tx, chat: Chat): Promise<OpenSkill> {
    return this.require(tx, chat.installation_id, chat.skill, new Refusal(409, REMOVED));
  }

  async whyClosed(tx: Tx, chat: Chat): Promise<string | null> {
    const { skill, closed } = await this.standing(tx, chat.installation_id, chat.skill);
    return closed ?? (skill ? null : REMOVED);
  }

  private async active(tx: Tx): Promise<SkillView[]> {
    const rows = await tx.rows<{ id: string; revision_id: string; environment: string }>(sql`
      SELECT id, revision_id, environment FROM installations
      WHERE company_id = ${tx.companyId} AND uninstalled_at IS NULL AND NOT paused ORDER BY id`);
    const views: SkillView[] = [];
    for (const { id, revision_id, environment } of rows) {
      const { skills, manifest } = await this.revisions.bundle(tx, revision_id);
      views.push(
        ...skills.map(({ slug, name, description, trigger_description }) => ({
          installation_id: id,
          slug,
          name,
          description: description ?? trigger_description ?? null,
          plugin_name: manifest.name,
          environment,
        })),
      );
    }
    return views;
  }

  private async require(
    tx: Tx,
    installationId: string,
    slug: string,
    ifMissing: Refusal,
  ): Promise<OpenSkill> {
    const { skill, closed, ...rest } = await this.standing(tx, installationId, slug);
    if (!skill) {
      throw ifMissing;
    }
    if (closed) {
      throw new Refusal(409, closed);
    }
    return { skill, plugin: await this.installed.plugin(tx, installationId), ...rest };
  }

  private async standing(tx: Tx, installationId: string, slug: string): Promise<Standing> {
    const row = await tx.first<{ revision_id: string; name: string; closed: string | null }>(sql`
      SELECT revision_id, companies.name, CASE
        WHEN uninstalled_at IS NOT NULL THEN 'The plugin has been uninstalled.'
        WHEN paused THEN 'The plugin is paused.' END AS closed
      FROM installations JOIN companies ON companies.id = company_id
      WHERE installations.id = ${installationId}`);
    if (!row) {
      throw notFound('installation');
    }
    const { skills } = await this.revisions.bundle(tx, row.revision_id);
    return {
      skill: skills.find((skill) => skill.slug === slug),
      revisionId: row.revision_id,
      companyName: row.name,
      closed: row.closed ?? undefined,
    };
  }
}
