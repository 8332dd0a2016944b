import { Injectable } from '@nestjs/common';
import { newestArtifactNamed } from '#artifacts/artifacts';
import { activeUsers } from '#companies/directory';
import { Notifications } from '#companies/notifications';
import { type Ending, NO_QUORUM } from '#machine/snapshot';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { appendHistory, type NewEvent, warningEvents } from '#runs/history';
import { Waits } from '#runs/waits';
import { Announcer } from '#subscriptions/announcer';
import { ArtifactDesk, draftIn } from './artifact-desk.js';
import type { Ballot } from './ballot.js';
import type { Option } from './decision.js';
import { changesIn } from './form.js';
import { Receipts } from './receipts.js';
import { alreadyEnded, type Standing } from './standing.js';
import { needsSeveralVotes } from './tally.js';
import { viewForSubscribers } from './views.js';
import { onBehalfOf, type Vote } from './votes.js';

export interface Verdict {
  /** The last one, which is what ends the decision. */
  ballot: Ballot;
  last: Vote;
  /** If not, all have voted and too few agree. */
  won: boolean;
  votes: Vote[];
}

/** Ends a decision on which enough has been said. The caller holds the run's lock. */
@Injectable()
export class Conclusion {
  constructor(
    private readonly waits: Waits,
    private readonly desk: ArtifactDesk,
    private readonly receipts: Receipts,
    private readonly announcer: Announcer,
    private readonly notifications: Notifications,
  ) {}

  async conclude(tx: Tx, standing: Standing, verdict: Verdict): Promise<void> {
    const { id, run_id: runId, state } = standing;
    const { ballot, last, won, votes } = verdict;
    const outcome = won ? ballot.option.key : NO_QUORUM;
    // The deadline may have passed since the lock was taken. This update picks the one winner.
    if (!(await this.waits.answer(tx, { id, runId }, endingOf(standing, outcome, verdict)))) {
      throw alreadyEnded('expired');
    }
    tx.write(sql`
      UPDATE decisions SET status = 'resolved', outcome = ${outcome}, note = ${ballot.note},
        ended_at = ${last.at}, decided_by = ${last.by}, decided_with = ${last.credential.id}
      WHERE id = ${id}`);

    const event = voteEvent('decision_resolved', standing, last, ballot.option);
    const summary = won
      ? `"${ballot.option.label}" has the votes that it needs`
      : 'All have voted, and too few agree';
    const isOneVoice = won && !needsSeveralVotes(standing);
    const resolved = isOneVoice
      ? event
      : { ...event, message: summary, data: { ...event.data, outcome } };
    const sent = won ? await this.sendDraft(tx, standing, ballot.option, last.by) : [];
    appendHistory(
      tx,
      runId,
      [resolved, ...sent].map((entry) => ({ state, ...entry })),
    );
    this.announcer.announce(tx, 'decision.resolved', runId, () => viewForSubscribers(tx, id));
    const actor = { by: last.by, credential: last.credential };
    tx.beforeCommit(() => this.receipts.issue(tx, id, actor, { outcome, votes }));
  }

  /** A draft that cannot be sent does not hold up the decision, but nobody may think that it went. */
  private async sendDraft(
    tx: Tx,
    { run_id: runId, run_reference }: Standing,
    { send }: Option,
    by: string,
  ): Promise<NewEvent[]> {
    if (!send) {
      return [];
    }
    const artifact = await newestArtifactNamed(tx, runId, send.artifact);
    if (artifact?.sent_at) {
      return [
        { type: 'notification_skipped', message: `"${send.artifact}" had been sent already` },
      ];
    }
    if (artifact && draftIn(artifact) && send.to.length > 0) {
      return this.desk.mail(tx, artifact, { to: send.to }, by);
    }
    const cause =
      send.to.length > 0 ? 'the run has no such email draft' : 'there is no address to send it to';
    const message = `"${send.artifact}" was not sent: ${cause}`;
    const people = await activeUsers(tx, sql`(email = ${by} OR access = 'admin')`);
    this.notifications.tell(tx, people, {
      title: `A mail of ${run_reference} was not sent`,
      body: message,
      severity: 'warning',
      runId,
    });
    return warningEvents([message]);
  }
}

export function voteEvent(
  type: string,
  { id }: Standing,
  vote: Vote,
  { key, label }: Option,
): NewEvent {
  const { by, note } = vote;
  const principal = onBehalfOf(vote);
  return {
    type,
    message: `${by} chose "${label}"${principal ? ` for ${principal}` : ''}`,
    data: { decision_id: id, outcome: key, by, note },
  };
}

function endingOf({ fields }: Standing, outcome: string, { ballot, last, votes }: Verdict): Ending {
  if (ballot.modelOutput !== undefined) {
    return { kind: 'done', output: ballot.modelOutput };
  }
  const counted = votes.filter((vote) => !vote.void);
  const voided = votes.filter((vote) => vote.void);
  const voidedVoters = [...new Set(voided.flatMap(({ by, seat }) => [by, seat]))];
  const output = {
    outcome,
    note: ballot.note,
    fields: ballot.values,
    changed: changesIn(fields, ballot.values).map(({ field }) => field),
    decided_by: last.by,
    decided_at: last.at,
    votes: counted.map(({ by, seat, option, note, at }) => ({
      by,
      option,
      note,
      at,
      ...(seat !== by && { on_behalf_of: seat }),
    })),
    ...(voidedVoters.length > 0 && { voided_voters: voidedVoters }),
  };
  return { kind: 'decided', outcome, output };
}
