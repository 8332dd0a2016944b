import { Inject, Injectable } from '@nestjs/common';
import { admins } from '#companies/directory';
import { Notifications } from '#companies/notifications';
import { Database } from '#platform/database/database';
import { outlastOutage } from '#platform/database/outage';
import { json, sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { PassingFault } from '#platform/errors';
import type { Duty } from '#platform/outbox/duty';
import { Outbox } from '#platform/outbox/outbox';
import type { Settings } from '#platform/settings';
import { SETTINGS } from '#platform/tokens';
import { appendHistory, type NewEvent } from '#runs/history';
import { IS_OPEN } from '#runs/waits';
import { ReplyWaits } from '../threads/reply-waits.js';
import { compose, type StoredMessage } from './compose.js';
import { SEND_MAIL } from './mailer.js';
import { hideSecrets, senderOf, withoutSecrets } from './message.js';
import { type Handover, Relay } from './relay.js';

interface QueuedMail extends StoredMessage {
  id: string;
  run_id: string | null;
  wait_id: string | null;
  unsent_to: string[];
  is_overdue: boolean;
  /** It asks for a reply that nobody waits for any more, or for a cancelled decision. */
  is_stale: boolean;
}

/** Hands queued mail to the relay, and keeps trying for five days, as mail servers do. */
@Injectable()
export class MailDelivery {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly relay: Relay,
    private readonly replyWaits: ReplyWaits,
    private readonly notifications: Notifications,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  start(): void {
    if (this.relay.isSet) {
      this.outbox.serve(SEND_MAIL, {
        concurrency: 8,
        maxBackoffMs: 30_000,
        handle: (duty) => this.deliver(duty),
      });
    }
  }

  private async deliver({ companyId, payload, failures }: Duty<{ mailId: string }>): Promise<void> {
    const { mailFrom } = this.settings;
    const ready = await this.database.asCompany(companyId, async (tx) => {
      const queued = await stillToSend(tx, payload.mailId);
      return queued && { mail: queued, composed: await compose(tx, queued, mailFrom) };
    });
    if (!ready) {
      return;
    }
    const { mail, composed } = ready;
    const answer = await this.relay.handOver(composed, {
      from: senderOf(mailFrom).address,
      returnPath: mail.message.returnPath,
      to: mail.unsent_to,
    });
    // A relay's refusal may quote the link that it objects to, and admins read the reason.
    const handover = { ...answer, reason: hideSecrets(answer.reason, mail.message) };

    // Forgetting that the relay has it would send it twice, so this waits for the database.
    const unsent = await outlastOutage(() =>
      this.database.asCompany(companyId, (tx) => this.record(tx, mail, handover, failures)),
    );
    if (unsent.length > 0) {
      throw new PassingFault(`The relay did not take the mail: ${handover.reason}`);
    }
  }

  /** Gives the recipients who are still to be tried. */
  private async record(
    tx: Tx,
    mail: QueuedMail,
    { accepted, refused, reason }: Handover,
    failures: number,
  ): Promise<string[]> {
    const notAccepted = mail.unsent_to.filter((address) => !accepted.includes(address));
    const failed = mail.is_overdue ? notAccepted : refused;
    const unsent = notAccepted.filter((address) => !failed.includes(address));
    const settled = failed.length > 0 ? 'failed' : 'sent';
    await tx.run(sql`
      UPDATE outgoing_mail SET unsent_to = ${unsent}, status = ${unsent.length > 0 ? 'queued' : settled}
      WHERE id = ${mail.id}`);
    if (unsent.length === 0) {
      eraseSecrets(tx, mail);
    }

    const events: NewEvent[] = [];
    const note = (type: string, to: string[], what: string): void => {
      if (to.length > 0) {
        const data = { mail_id: mail.id, to };
        events.push({ type, message: `Mail to ${to.join(', ')} ${what}`, data });
      }
    };
    note('mail_sent', accepted, 'was taken by the relay');
    note('mail_failed', failed, `could not be sent: ${reason}`);
    note('mail_delayed', failures === 0 ? unsent : [], `will be tried again: ${reason}`);
    noteInRun(tx, mail, events);

    if (failed.length > 0) {
      this.notifications.tell(tx, await admins(tx), {
        title: `Mail to ${failed.join(', ')} could not be sent`,
        body: `"${mail.message.subject}": ${reason}`,
        severity: 'warning',
        runId: mail.run_id ?? undefined,
      });
    }
    if (failed.length > 0 && mail.wait_id && mail.run_id) {
      await this.replyWaits.noteUnreachable(tx, { id: mail.wait_id, runId: mail.run_id }, failed);
    }
    return unsent;
  }
}

async function stillToSend(tx: Tx, id: string): Promise<QueuedMail | undefined> {
  const mail = await tx.first<QueuedMail>(sql`
    SELECT id, coalesce(run_id, (SELECT run_id FROM decisions WHERE id = decision_id)) AS run_id,
      wait_id, message_id, message, unsent_to, created_at,
      created_at < now() - interval '5 days' AS is_overdue,
      EXISTS (SELECT FROM waits WHERE waits.id = wait_id AND NOT ${IS_OPEN})
        OR EXISTS (SELECT FROM decisions WHERE decisions.id = decision_id
          AND decisions.status = 'cancelled') AS is_stale
    FROM outgoing_mail WHERE id = ${id} AND status = 'queued'`);
  if (!mail?.is_stale) {
    return mail;
  }
  tx.write(sql`UPDATE outgoing_mail SET status = 'withdrawn' WHERE id = ${id}`);
  const message = `Mail to ${mail.unsent_to.join(', ')} was not sent: its wait has ended`;
  const data = { mail_id: id, to: mail.unsent_to };
  eraseSecrets(tx, mail);
  noteInRun(tx, mail, [{ type: 'mail_withdrawn', message, data }]);
  return undefined;
}

function noteInRun(tx: Tx, { run_id: runId }: QueuedMail, events: NewEvent[]): void {
  if (runId !== null) {
    appendHistory(tx, runId, events);
  }
}

function eraseSecrets(tx: Tx, { id, message }: QueuedMail): void {
  if (message.secrets) {
    tx.write(
      sql`UPDATE outgoing_mail SET message = ${json(withoutSecrets(message))} WHERE id = ${id}`,
    );
  }
}
