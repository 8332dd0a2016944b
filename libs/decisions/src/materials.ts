import { Injectable } from '@nestjs/common';
import { type Artifact, findArtifact, newestArtifacts, versionsOf } from '#artifacts/artifacts';
import { forbidden, type UserCaller } from '#companies/caller';
import { Database } from '#platform/database/database';
import type { Tx } from '#platform/database/transaction';
import { notFound } from '#platform/errors';
import { type Page, pageOf, type PageQuery } from '#platform/paging';
import { type FileContent, readAttachment, runsWithAttachment } from '#runs/attachments';
import { accessToRun } from '#runs/run-reader';
import { hasDecisionOn } from './queue.js';

/** A run's artifacts and attachments: for those who may read the run, and for its reviewers. */
@Injectable()
export class Materials {
  constructor(private readonly database: Database) {}

  async artifactsOfRun(
    caller: UserCaller,
    runId: string,
    query: PageQuery,
  ): Promise<Page<Artifact>> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      await requireSight(tx, caller, [runId]);
      return pageOf(await newestArtifacts(tx, runId, query), query.limit);
    });
  }

  async artifact(caller: UserCaller, id: string): Promise<Artifact> {
    return this.database.asCompany(caller.companyId, (tx) => visibleArtifact(tx, caller, id));
  }

  async versions(caller: UserCaller, id: string, query: PageQuery): Promise<Page<Artifact>> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      const artifact = await visibleArtifact(tx, caller, id);
      return pageOf(await versionsOf(tx, artifact, query), query.limit);
    });
  }

  async attachment(caller: UserCaller, id: string): Promise<FileContent> {
    return this.database.asCompany(caller.companyId, async (tx) => {
      const runIds = await runsWithAttachment(tx, id);
      if (runIds.length === 0) {
        throw notFound('attachment');
      }
      await requireSight(tx, caller, runIds);
      return readAttachment(tx, id);
    });
  }
}

export async function visibleArtifact(tx: Tx, caller: UserCaller, id: string): Promise<Artifact> {
  const artifact = await findArtifact(tx, id);
  if (!artifact) {
    throw notFound('artifact');
  }
  await requireSight(tx, caller, [artifact.run_id]);
  return artifact;
}

/** Whether the caller may see the materials of one of these runs. */
export async function hasSight(tx: Tx, caller: UserCaller, runIds: string[]): Promise<boolean> {
  for (const runId of runIds) {
    const { isTheirs } = await accessToRun(tx, caller, runId);
    if (isTheirs || (await hasDecisionOn(tx, caller, runId))) {
      return true;
    }
  }
  return false;
}

async function requireSight(tx: Tx, caller: UserCaller, runIds: string[]): Promise<void> {
  if (!(await hasSight(tx, caller, runIds))) {
    throw forbidden('This belongs to a run that you neither started nor decide on.');
  }
}
