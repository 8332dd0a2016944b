import { Injectable } from '@nestjs/common';
import type { Kind } from '#bundles/catalog';
import { CONNECTOR_SLUGS } from '#bundles/connectors';
import { type GuideView, guideViewSchema } from '#bundles/guide';
import { CONDITION_GUIDES } from '#bundles/guides/conditions';
import { COMPOSITE_GUIDE, PART_GUIDES } from '#bundles/guides/parts';
import { jsonSchemas } from '#bundles/json-schemas';
import { activeUsers } from '#companies/directory';
import { Models } from '#models/company/models';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import { catalog } from '../catalog.js';
import { type Vocabulary, vocabularySchema } from './views.js';

type Format = Pick<Vocabulary, 'schemas' | 'guides'>;

const MAX_PEOPLE = 500;

let format: Format | undefined;

/** All that an editor builds its forms from. It is why a new action needs no code there. */
@Injectable()
export class Vocabularies {
  constructor(
    private readonly database: Database,
    private readonly models: Models,
  ) {}

  async of(companyId: string): Promise<Vocabulary> {
    format ??= formatOfCatalog();
    const model = await this.models.open(companyId, undefined);
    return { ...format, names: await this.namesOf(companyId), has_model: model !== undefined };
  }

  namesOf(companyId: string): Promise<Record<'role' | 'person' | 'model' | 'connector', string[]>> {
    return this.database.asCompany(companyId, async (tx) => {
      const users = await activeUsers(tx, sql`true`);
      const models = await tx.rows<{ name: string }>(
        sql`SELECT name FROM company_models WHERE company_id = ${companyId} ORDER BY name`,
      );
      return {
        role: [...new Set(users.flatMap(({ roles }) => roles))].sort(),
        person: users.slice(0, MAX_PEOPLE).map(({ email }) => email),
        model: models.map(({ name }) => name),
        connector: [...CONNECTOR_SLUGS],
      };
    });
  }
}

function formatOfCatalog(): Format {
  return {
    schemas: vocabularySchema.shape.schemas.parse(JSON.parse(JSON.stringify(jsonSchemas(catalog)))),
    guides: {
      action: { ...guidesOf(catalog.actions), composite: COMPOSITE_GUIDE },
      trigger: guidesOf(catalog.triggers),
      condition: CONDITION_GUIDES,
      part: PART_GUIDES,
    },
  };
}

function guidesOf(kinds: Readonly<Record<string, Kind>>): Record<string, GuideView> {
  return Object.fromEntries(
    Object.entries(kinds).map(([type, kind]) => [type, viewOf(type, kind)]),
  );
}

function viewOf(type: string, { guide = { title: type }, secretKeys = [] }: Kind): GuideView {
  const view = guideViewSchema.parse(guide);
  for (const key of secretKeys) {
    const fields = view.fields?.[key] ? view.fields : (view.more ??= {});
    fields[key] = { ...fields[key], takes_secrets: true };
  }
  return view;
}
