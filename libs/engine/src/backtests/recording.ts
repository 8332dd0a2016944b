import type { Json, JsonObject } from '#machine/json';
import type { Ending, Result } from '#machine/snapshot';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { ATTACHMENTS_OF_RUN } from '#runs/attachments';
import type { Run, RunStatus } from '#runs/run';
import type { Answer } from '../offline/world.js';

/** These give the same again from the same context, so nothing of them needs to be kept. */
const SELF_CONTAINED = new Set(['set', 'wait', 'artifact', 'notify']);

export interface RecordedAnswer {
  state: string;
  part: number;
  type: string;
  ending: Ending;
  at: string;
}

/** A finished run with all that a replay needs. */
export interface RecordedRun {
  id: string;
  reference: string;
  slug: string;
  revision_id: string;
  status: RunStatus;
  state: string;
  path: string[];
  trigger_data: Json;
  started_by: string | null;
  attachments: JsonObject[];
  answers: RecordedAnswer[];
  created_at: string;
}

/** A replay may work these out again, and its clock must not depend on whether it does. */
const INSTANT = ['lookup', 'script', 'store', 'start_automation'];

/** As a replay gives it. */
export function replayed({ type, ending, at }: RecordedAnswer): Answer {
  return INSTANT.includes(type) ? ending : { ...ending, at };
}

/** After a retry, the later answer replaces the one that failed. */
export function recordAnswer(tx: Tx, { id, snapshot }: Run, type: string, result: Result): void {
  if (result.kind === 'wait' || SELF_CONTAINED.has(type)) {
    return;
  }
  const ending = json(result) ?? '';
  tx.write(sql`
    INSERT INTO step_answers (run_id, visit, part, company_id, state, type, ending, bytes)
    VALUES (${id}, ${snapshot.visit}, ${snapshot.part}, ${tx.companyId}, ${snapshot.state}, ${type},
      ${ending}, ${ending.length})
    ON CONFLICT (run_id, visit, part) DO UPDATE
      SET ending = excluded.ending, bytes = excluded.bytes, created_at = now()`);
}

export function recordedRuns(tx: Tx, ids: string[]): Promise<RecordedRun[]> {
  return tx.rows<RecordedRun>(sql`
    SELECT runs.id, reference, slug, revision_id, status, state, trigger_data, started_by,
      runs.created_at, ${ATTACHMENTS_OF_RUN} AS attachments,
      ARRAY(SELECT state FROM run_events WHERE run_id = runs.id AND type = 'state_entered'
        ORDER BY id) AS path,
      (SELECT coalesce(json_agg(json_build_object('state', state, 'part', part, 'type', type,
          'ending', ending, 'at', created_at) ORDER BY visit, part), '[]')
        FROM step_answers WHERE run_id = runs.id) AS answers
    FROM runs JOIN automations ON automations.id = automation_id WHERE runs.id = ANY(${ids})`);
}
