import { sql } from '#platform/database/sql';
import type { Transaction } from '#platform/database/transaction';
import { deleteUnusedFiles } from '#runs/attachments';

const BATCH = 200;

/** Deletes a batch of the ended runs that are past their installation's retention. Gives how many. */
export async function pruneRuns(tx: Transaction): Promise<number> {
  // A run that is being retried or rerun is locked, and so passed over.
  const rows = await tx.rows<{ id: string }>(sql`
    SELECT runs.id FROM installations
      JOIN automations ON installation_id = installations.id
      JOIN runs ON automation_id = automations.id
    WHERE retention_days IS NOT NULL AND runs.status IN ('completed', 'failed', 'cancelled')
      AND finished_at < now() - retention_days * interval '1 day'
      AND NOT EXISTS (SELECT FROM outgoing_mail WHERE run_id = runs.id AND status = 'queued')
      AND NOT EXISTS (SELECT FROM event_deliveries WHERE run_id = runs.id AND status = 'pending')
    LIMIT ${BATCH} FOR UPDATE OF runs SKIP LOCKED`);
  const ids = rows.map(({ id }) => id);
  if (ids.length === 0) {
    return 0;
  }
  const files = await tx.rows<{ attachment_id: string }>(
    sql`SELECT DISTINCT attachment_id FROM run_attachments WHERE run_id = ANY(${ids})`,
  );
  tx.write(sql`DELETE FROM notifications WHERE run_id = ANY(${ids})`);
  tx.write(sql`DELETE FROM incoming_mail WHERE run_id = ANY(${ids}) AND processed_at IS NOT NULL`);
  tx.write(sql`DELETE FROM runs WHERE id = ANY(${ids})`);
  await deleteUnusedFiles(
    tx,
    files.map(({ attachment_id }) => attachment_id),
  );
  return ids.length;
}

/** Deletes a batch of the chats that nobody has written in for their installation's retention. */
export async function pruneChats(tx: Transaction): Promise<number> {
  return tx.run(sql`
    DELETE FROM chats WHERE id IN (
      SELECT chats.id FROM installations JOIN chats ON installation_id = installations.id
      WHERE retention_days IS NOT NULL AND chats.updated_at < now() - retention_days * interval '1 day'
      LIMIT ${BATCH} FOR UPDATE OF chats SKIP LOCKED)`);
}
