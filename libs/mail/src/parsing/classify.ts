import type { Contents } from './contents.js';
import { hasForwardPrefix } from './forwarded.js';
import { type HeaderFields, rawHeader } from './headers.js';
import type { MessageKind } from './message.js';
import type { MimeMessage } from './mime.js';
import * as phrases from './phrases.js';
import { reportPart } from './report-parts.js';

interface Evidence extends HeaderFields {
  mime: MimeMessage;
  nullSender: boolean;
  /** The start of the body. */
  opening: string;
  /** In lower case; empty if it is missing. */
  header(name: string): string;
}

/**
 * Calling a real message automatic loses it, so wording alone decides only where no person would
 * write it. That a machine sent the mail decides nothing either: machines send invoices.
 */
export function classify({ mime, fields, text }: Contents, nullSender: boolean): MessageKind {
  const mail: Evidence = {
    ...fields,
    subject: fields.subject.slice(0, 300),
    mime,
    nullSender,
    opening: text.slice(0, 2_000).replace(/\s+/g, ' '),
    header: (name) => rawHeader(mime, name)?.toLowerCase() ?? '',
  };
  if (isForwardedByPerson(mail)) {
    return 'message';
  }
  if (isComplaint(mail)) {
    return 'complaint';
  }
  if (isReceipt(mail)) {
    return 'auto_reply';
  }
  if (isBounce(mail)) {
    return 'bounce';
  }
  return isAutoReply(mail) ? 'auto_reply' : 'message';
}

function isForwardedByPerson(mail: Evidence): boolean {
  const isAutomatic = isFromMailSystem(mail) || isSentByMachine(mail) || isReport(mail);
  return hasForwardPrefix(mail.subject) && !isAutomatic && !hasResponderLabel(mail);
}

function isComplaint(mail: Evidence): boolean {
  if (isReport(mail, 'feedback-report') || reportPart(mail.mime, 'feedback-report') !== undefined) {
    return true;
  }
  // Providers without ARF send the message back under a fixed subject.
  return (
    phrases.COMPLAINT_SUBJECT.test(mail.subject) && reportPart(mail.mime, 'rfc822') !== undefined
  );
}

/** A notice that the mail was read, or delivered. */
function isReceipt(mail: Evidence): boolean {
  const status = reportPart(mail.mime, 'delivery-status') ?? '';
  const delivered = /^action: *(?:delivered|relayed|expanded)/im.test(status);
  const undelivered = /^action: *(?:failed|delayed)/im.test(status);
  // A mailbox's filter refuses mail in the form of a read receipt.
  const isRefusal = isFromMailSystem(mail) && phrases.BOUNCE_TEXT.test(mail.opening);
  return (isReport(mail, 'disposition-notification') && !isRefusal) || (delivered && !undelivered);
}

function isBounce(mail: Evidence): boolean {
  if (isReport(mail, 'delivery-status') || mail.header('x-failed-recipients') !== '') {
    return true;
  }
  const hasStatus = reportPart(mail.mime, 'delivery-status') !== undefined;
  const subjectSaysSo = phrases.BOUNCE_SUBJECT.test(mail.subject);
  const bodySaysSo = phrases.BOUNCE_TEXT.test(mail.opening);
  if (isFromMailSystem(mail)) {
    const isDaemon = phrases.DAEMON.test(mail.from || mail.fromName);
    return hasStatus || subjectSaysSo || bodySaysSo || (isDaemon && !isAutoReply(mail));
  }
  const isAnswer = /^(?:re|aw|sv):/i.test(mail.subject);
  if (subjectSaysSo && !isAnswer && phrases.NOTICE_OPENING.test(mail.opening)) {
    return true;
  }
  if (hasNoReturnPath(mail)) {
    // A parcel service too may write "delivery failed", but it quotes no SMTP reply.
    return hasStatus || (bodySaysSo && (subjectSaysSo || phrases.SMTP_REPLY.test(mail.opening)));
  }
  return hasStatus && subjectSaysSo && !isAnswer;
}

function hasResponderLabel(mail: Evidence): boolean {
  return (
    /^(?:\([^)]*\) ?)?auto-replied/.test(mail.header('auto-submitted')) ||
    [mail.header('precedence'), mail.header('x-precedence')].includes('auto_reply') ||
    ['x-autoreply', 'x-autorespond'].some((name) => !/^(?:no|false|)$/.test(mail.header(name))) ||
    mail.header('x-apple-action') === 'vacation'
  );
}

function isAutoReply(mail: Evidence): boolean {
  // A gateway may put a tag such as [EXTERNAL] before it.
  const subjects = [mail.subject, mail.subject.replace(/^\[[^\]]{1,30}\]:? */, '')];
  if (hasResponderLabel(mail) || subjects.some((one) => phrases.AUTO_REPLY_SUBJECT.test(one))) {
    return true;
  }
  // A person may write "Out of office: 3 May" to ask for leave, or say so within a real answer.
  const isAnswer = mail.inReplyTo !== null;
  if (phrases.ABSENCE_SUBJECT.test(mail.subject)) {
    return isAnswer || isSentByMachine(mail);
  }
  const answersSomething = isAnswer || /^re:/i.test(mail.subject);
  return answersSomething && isSentByMachine(mail) && phrases.ABSENCE_TEXT.test(mail.opening);
}

function isReport(mail: Evidence, reportType = ''): boolean {
  const contentType = mail.header('content-type');
  return contentType.startsWith('multipart/report') && contentType.includes(reportType);
}

function isFromMailSystem({ from, fromName }: Evidence): boolean {
  return phrases.MAIL_SYSTEM_ADDRESS.test(from) || phrases.MAIL_SYSTEM_NAME.test(fromName);
}

function hasNoReturnPath(mail: Evidence): boolean {
  return mail.nullSender || /^< ?>$|^<?mailer-daemon\b/.test(mail.header('return-path'));
}

function isSentByMachine(mail: Evidence): boolean {
  return (
    mail.header('auto-submitted').includes('auto-') ||
    ['bulk', 'junk'].includes(mail.header('precedence')) ||
    hasNoReturnPath(mail)
  );
}
