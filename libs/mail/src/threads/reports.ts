import { Injectable } from '@nestjs/common';
import { admins } from '#companies/directory';
import { Notifications } from '#companies/notifications';
import type { Tx } from '#platform/database/transaction';
import { appendHistory } from '#runs/history';
import type { ReadMail } from '../incoming/reader.js';
import { recipientsOf } from '../outgoing/message.js';
import { ReplyWaits } from './reply-waits.js';
import type { SentMail } from './sent-mail.js';

/** Takes in what mail servers say about a mail of ours. */
@Injectable()
export class DeliveryReports {
  constructor(
    private readonly replyWaits: ReplyWaits,
    private readonly notifications: Notifications,
  ) {}

  /** Gives what the report says, in a sentence. */
  async take(tx: Tx, sent: SentMail, { id, receivedAt, message }: ReadMail): Promise<string> {
    const all = recipientsOf(sent.message);
    const named = all.filter((address) => message.report?.recipients.includes(address));
    // A report may name nobody, or only the address to which a recipient forwards their mail.
    const strangers = all.length > 1 ? (message.report?.recipients ?? []).slice(0, all.length) : [];
    // Of several recipients, such an address does not say whose it is, and the others may answer.
    const to = [named, strangers].find(({ length }) => length > 0) ?? all;
    const cause = message.report?.reason ? `: ${message.report.reason}` : '';
    const record = (type: string, what: string): string => {
      const text = `Mail to ${to.join(', ')} ${what}`;
      const data = { mail_id: sent.id, report_id: id, to };
      appendHistory(tx, sent.runId, [{ type, message: text, data }]);
      return text;
    };

    if (message.kind === 'complaint') {
      return record('mail_complained', 'was reported as spam');
    }
    if (message.report?.delayed) {
      return record('mail_delayed', `is still being tried${cause}`);
    }
    const text = record('mail_bounced', `bounced${cause}`);
    this.notifications.tell(tx, await admins(tx), {
      title: `Mail to ${to.join(', ')} bounced`,
      body: `"${sent.message.subject}"${cause}`,
      severity: 'warning',
      runId: sent.runId,
    });
    if (sent.waitId) {
      await this.replyWaits.noteUnreachable(
        tx,
        { id: sent.waitId, runId: sent.runId },
        to,
        receivedAt,
      );
    }
    return text;
  }
}
