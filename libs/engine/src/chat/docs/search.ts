import { Injectable } from '@nestjs/common';
import { callable, type CallableTool, textParameter } from '#data-tools/tool';
import { asText, type JsonObject } from '#machine/json';
import { Database } from '#platform/database/database';
import { type Sql, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { maskInput } from '#plugins/secrets';
import type { OpenSkill } from '../skills.js';
import { passagesOf } from './passages.js';

const MAX_PASSAGES = 5000;
const MAX_QUERY_CHARACTERS = 500;
const MAX_FOUND = 5;

/** Full-text search over the docs of the installed revision. */
@Injectable()
export class DocSearch {
  constructor(private readonly database: Database) {}

  toolOf(open: OpenSkill, slug: string): CallableTool {
    const tool = {
      slug,
      description:
        "Searches the plugin's documentation, and gives the passages that fit best. " +
        'Use it for questions about rules, policies and how things work.',
      parameters: [textParameter('query', 'A question or some key words', true)],
    };
    const { companyId, secrets } = open.plugin;
    return callable(tool, ({ query }) =>
      this.database.asCompany(companyId, async (tx) => {
        await indexOnce(tx, open);
        const words = asText(query).slice(0, MAX_QUERY_CHARACTERS).toWellFormed().trim();
        const found = await search(tx, open, words);
        return maskInput(
          found.length > 0 ? found : await searchAsWritten(tx, open, words),
          secrets,
        );
      }),
    );
  }
}

function passagesIn({ plugin, revisionId }: OpenSkill): Sql {
  return sql`installation_id = ${plugin.installationId} AND revision_id = ${revisionId}`;
}

/** Not at the upload, so that revisions which an earlier release stored are found as well. */
async function indexOnce(tx: Tx, open: OpenSkill): Promise<void> {
  if (await tx.first(sql`SELECT 1 FROM doc_passages WHERE ${passagesIn(open)} LIMIT 1`)) {
    return;
  }
  const { plugin, revisionId } = open;
  const passages = plugin.bundle.docs.flatMap(passagesOf).slice(0, MAX_PASSAGES);
  tx.write(sql`
    DELETE FROM doc_passages
    WHERE installation_id = ${plugin.installationId} AND revision_id <> ${revisionId}`);
  tx.write(sql`
    INSERT INTO doc_passages (installation_id, revision_id, company_id, path, heading, text, position)
    SELECT ${plugin.installationId}, ${revisionId}, ${tx.companyId}, passage.*
    FROM unnest(
      ${passages.map(({ path }) => path)}::text[],
      ${passages.map(({ heading }) => heading)}::text[],
      ${passages.map(({ text }) => text)}::text[]) WITH ORDINALITY AS passage
    ON CONFLICT DO NOTHING`);
}

/**
 * Any word of a question finds a passage. PostgreSQL's rank knows nothing of how rare a word is,
 * so each word is ranked alone, and counts for less the more passages have it.
 */
function search(tx: Tx, open: OpenSkill, query: string): Promise<JsonObject[]> {
  return tx.rows<JsonObject>(sql`
    WITH terms AS MATERIALIZED (
      SELECT word, array_to_tsvector(ARRAY[word])::text::tsquery AS term
      FROM unnest(tsvector_to_array(
        to_tsvector('english', ${query}::text))) AS word
    ), hits AS (
      SELECT position, (1 + ts_rank(words, term)) / sqrt(count(*) OVER (PARTITION BY word)) AS score
      FROM doc_passages JOIN terms ON words @@ term WHERE ${passagesIn(open)}
    ), best AS (
      SELECT position, sum(score) AS score FROM hits
      GROUP BY position ORDER BY score DESC, position LIMIT ${MAX_FOUND}
    )
    SELECT path, heading, text FROM best JOIN doc_passages USING (position)
    WHERE ${passagesIn(open)} ORDER BY score DESC, position`);
}

/** For what is no word to an English index: "IT", 5000 in "5,000", or a part of a Japanese sentence. */
function searchAsWritten(tx: Tx, open: OpenSkill, query: string): Promise<JsonObject[]> {
  const literal = query.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/(?<=\d)(?=\d)/g, '[,. ]?');
  const pattern = `${/^[a-z\d]/i.test(query) ? '\\m' : ''}${literal}${/[a-z\d]$/i.test(query) ? '\\M' : ''}`;
  return tx.rows<JsonObject>(sql`
    SELECT path, heading, text FROM doc_passages
    WHERE ${passagesIn(open)} AND (heading ~* ${pattern} OR text ~* ${pattern})
    ORDER BY heading ~* ${pattern} DESC, position LIMIT ${MAX_FOUND}`);
}
