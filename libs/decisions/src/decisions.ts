import { Injectable } from '@nestjs/common';
import { type Actor, audit, SYSTEM } from '#audit/record';
import type { Priority } from '#bundles/bundle';
import { admins } from '#companies/directory';
import { Notifications } from '#companies/notifications';
import type { JsonObject } from '#machine/json';
import { Mailer } from '#mail/outgoing/mailer';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import type { NewEvent } from '#runs/history';
import type { Run } from '#runs/run';
import { type OpenedWait, Waits } from '#runs/waits';
import { Announcer } from '#subscriptions/announcer';
import { type Decision, type Field, type Option, urgencyOf } from './decision.js';
import { possibleVoters, STATUS } from './eligibility.js';
import { FollowUps } from './follow-ups.js';
import { Messenger } from './messenger.js';
import { rolesCovered } from './tally.js';
import { viewForSubscribers } from './views.js';

export interface Question {
  kind: Decision['kind'];
  title: string;
  description: string;
  options: Option[];
  fields: Field[];
  answerSchema?: JsonObject;
  priority: Priority;
  assignedRole?: string;
  assignedRoles?: string[];
  assignedTo?: string[];
  quorum?: number;
  requireLogin?: boolean;
  remindAfterMs?: number[];
  escalation?: { afterMs: number; role: string };
  excluded: string[];
  /** What the reviewer is shown of the context. */
  context: JsonObject;
  timeoutMs: number | undefined;
}

/** Asks people. A decision is a wait with a question, and shares that wait's id. */
@Injectable()
export class Decisions {
  constructor(
    private readonly waits: Waits,
    private readonly messenger: Messenger,
    private readonly followUps: FollowUps,
    private readonly notifications: Notifications,
    private readonly mailer: Mailer,
    private readonly announcer: Announcer,
  ) {}

  /** Gives the entries for the run's history. */
  async open(tx: Tx, run: Run, given: Question): Promise<NewEvent[]> {
    const question = {
      ...given,
      title: given.title.slice(0, 1000),
      description: given.description.slice(0, 100_000),
    };
    const wait = await this.waits.open(tx, run, question.timeoutMs);
    insert(tx, run, question, wait);
    this.followUps.plan(tx, wait, question);
    if (run.installed.subscribedEvents.includes('decision.created')) {
      this.announcer.announce(tx, 'decision.created', run.id, () =>
        viewForSubscribers(tx, wait.id),
      );
    }
    const { title, excluded } = question;
    const asked = whoIsAsked(question);
    audit(tx, {
      type: 'decision.requested',
      actor: SYSTEM,
      subject: wait.id,
      data: { run: run.reference, title, asked, excluded },
    });
    const requested = {
      type: 'decision_requested',
      message: `Asked ${asked}: ${title}`,
      data: { decision_id: wait.id, expires_at: wait.deadline },
    };
    return [requested, ...(await this.announce(tx, run, question, wait))];
  }

  /** Follows the end of its wait. A cancel that comes after the deadline finds it expired. */
  async close(
    tx: Tx,
    waitId: string,
    status: 'expired' | 'cancelled',
    actor: Actor = SYSTEM,
  ): Promise<void> {
    const closed = await tx.first<{ run_id: string; status: typeof status }>(sql`
      UPDATE decisions SET status = coalesce(nullif(${STATUS}, 'pending'), ${status}), ended_at = now(),
        claimed_by = NULL
      WHERE id = ${waitId} AND status = 'pending' RETURNING run_id, status`);
    if (closed) {
      const type = `decision.${closed.status}` as const;
      this.messenger.changed(tx, waitId);
      this.announcer.announce(tx, type, closed.run_id, () => viewForSubscribers(tx, waitId));
      audit(tx, {
        type,
        actor: closed.status === 'expired' ? SYSTEM : actor,
        subject: waitId,
        data: {},
      });
    }
  }

  private async announce(
    tx: Tx,
    run: Run,
    question: Question,
    wait: OpenedWait,
  ): Promise<NewEvent[]> {
    const { title, description, quorum = 1, assignedRoles = [] } = question;
    const voters = await possibleVoters(tx, wait.id);
    const subject = {
      id: wait.id,
      run_id: run.id,
      run_reference: run.reference,
      title,
      description,
      environment: run.installed.environment,
      require_login: question.requireLogin ?? false,
      expires_at: wait.deadline,
    };
    const mails = this.messenger.ask(tx, subject, voters);
    const seats = voters.map(({ roles }) => ({ option: '', roles }));
    if (voters.length >= quorum && rolesCovered(seats, assignedRoles) === assignedRoles.length) {
      return mails;
    }

    const lack =
      voters.length === 0
        ? 'no active user may decide it. It waits until someone may, for example once they are given the role.'
        : 'too few active users may decide it. Unless more may before those have voted, it ends with no quorum.';
    const body = `"${title}" is assigned to ${whoIsAsked(question)}, and ${lack}`;
    const headline = `${voters.length === 0 ? 'Nobody' : 'Too few'} may decide on ${run.reference}`;
    const people = await admins(tx);
    this.notifications.tell(tx, people, {
      title: headline,
      body,
      severity: 'warning',
      runId: run.id,
      decisionId: wait.id,
    });
    const alarms = this.mailer.queueForEach(tx, run.id, {
      to: people.map(({ email }) => email),
      subject: headline,
      text: body,
    });
    return [...mails, { type: 'nobody_may_decide', message: body }, ...alarms];
  }
}

function insert(tx: Tx, run: Run, question: Question, wait: OpenedWait): void {
  const context = json(question.context) ?? '';
  tx.write(sql`
    INSERT INTO decisions (id, company_id, run_id, run_reference, automation_id, state, kind, title,
      description, options, fields, answer_schema, urgency, assigned_role, assigned_roles,
      assigned_to, excluded, quorum, require_login, context, context_bytes, expires_at)
    VALUES (${wait.id}, ${tx.companyId}, ${run.id}, ${run.reference}, ${run.installed.id},
      ${run.snapshot.state}, ${question.kind}, ${question.title}, ${question.description},
      ${json(question.options)}, ${json(question.fields)}, ${json(question.answerSchema)},
      ${urgencyOf(question.priority)}, ${question.assignedRole}, ${question.assignedRoles},
      ${question.assignedTo}, ${question.excluded}, ${question.quorum ?? 1},
      ${question.requireLogin ?? false}, ${context}, ${context.length}, ${wait.deadline})`);
}

function whoIsAsked({
  kind,
  assignedTo,
  assignedRole,
  assignedRoles,
  quorum = 1,
}: Question): string {
  if (kind !== 'review') {
    return 'the admins';
  }
  const roles = (assignedRoles ?? (assignedRole ? [assignedRole] : [])).map(
    (role) => `the role "${role}"`,
  );
  const who = assignedTo?.join(', ') ?? (roles.join(' and ') || 'everyone');
  return quorum > 1 ? `${who} (${quorum} must agree)` : who;
}
