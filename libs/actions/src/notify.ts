import { z } from 'zod';
import { admins, usersAt, usersInRole } from '#companies/directory';
import type { Notice } from '#companies/notifications';
import type { User } from '#companies/user';
import { templateSchema } from '#machine/templates/schema';
import type { Tx } from '#platform/database/transaction';
import type { NewEvent } from '#runs/history';
import type { Run } from '#runs/run';
import { type Action, type Needs, writeOutput } from './action.js';
import { renderAddresses } from './addresses.js';
import { commonConfig, oneOrMany, templateListSchema } from './config.js';
import { notifyGuide } from './guides/telling.js';
import { draftMail, finishMail, mailConfig, type MailDraft } from './mail-draft.js';
import { type RenderedPhones, renderPhones } from './phones.js';

const channelSchema = z.enum(['email', 'in_app', 'sms']);
type Channel = z.infer<typeof channelSchema>;

const schema = z.strictObject({
  ...commonConfig,
  ...mailConfig,
  channels: oneOrMany(channelSchema).optional(),
  channel: oneOrMany(channelSchema).optional(),
  to_addresses: templateListSchema.optional(),
  to_role: templateSchema.optional(),
  phone_numbers: templateListSchema.optional(),
  severity: z.enum(['info', 'warning', 'error']).default('info'),
  reply_to: templateSchema.optional(),
});
type Config = z.infer<typeof schema>;

interface Input {
  channels: Channel[];
  role: string | undefined;
  addresses: string[] | undefined;
  notice: Notice;
  draft: MailDraft;
  replyTo: string | undefined;
  phones: RenderedPhones;
  problems: string[];
}

interface Sent {
  recipients: string[];
  history: NewEvent[];
}

/** Tells people by mail, by SMS or in the app, and goes on. */
export const notify: Action<Config, Input> = {
  schema,
  guide: notifyGuide,
  pace: 'database',

  describe: (config) => ({
    emailTemplates: config.email_template_slug ? [config.email_template_slug] : [],
    addressedRoles: config.to_role ? [config.to_role] : [],
    warnings:
      [config.channels, config.channel].flat().includes('sms') && !config.phone_numbers
        ? ['with no "phone_numbers", no SMS is sent']
        : [],
  }),

  render(config, place) {
    const { renderer, roleAddresses } = place;
    const title = config.title ?? config.subject;
    const draft = draftMail(config, place);
    const role = config.to_role && renderer.text(config.to_role).trim();
    const ofRole = role && Object.hasOwn(roleAddresses, role) ? roleAddresses[role] : undefined;
    const listed = config.to_addresses ?? ofRole;
    const to =
      listed && renderAddresses([...(config.to_addresses ?? []), ...(ofRole ?? [])], renderer);
    const replyTo = renderAddresses(config.reply_to ? [config.reply_to] : [], renderer);
    const phones = renderPhones(config.phone_numbers ?? [], renderer);
    const { subject, text } = draft.message;
    return {
      channels: [...new Set(config.channels ?? config.channel ?? ['in_app' as const])],
      role,
      addresses: to?.addresses,
      notice: {
        title: title === undefined ? subject : renderer.text(title),
        body: renderer.text(config.body ?? '') || (config.email_template_slug ? text : ''),
        severity: config.severity,
      },
      draft,
      replyTo: replyTo.addresses[0],
      phones,
      problems: [to, draft, replyTo, phones].flatMap((list) => list?.problems ?? []),
    };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  perform:
    (input, needs, { run }) =>
    async (tx) => {
      const users = await namedUsers(tx, input);
      const history = input.problems.map((problem) =>
        skipped(`A recipient was left out: ${problem}`),
      );
      const recipients = new Set<string>();
      for (const channel of input.channels) {
        const sent = await SENDERS[channel](tx, { input, needs, users, run });
        history.push(...sent.history);
        sent.recipients.forEach((address) => recipients.add(address));
      }
      return { result: { kind: 'done', output: { recipients: [...recipients] } }, history };
    },
};

interface Sending {
  input: Input;
  needs: Needs;
  users: User[];
  run: Run;
}

const SENDERS: Record<Channel, (tx: Tx, sending: Sending) => Sent | Promise<Sent>> = {
  email: sendMail,
  in_app: tellInApp,
  sms: sendSms,
};

async function sendMail(tx: Tx, { input, needs: { mailer }, users, run }: Sending): Promise<Sent> {
  const { message, thread, fileProblems } = await finishMail(tx, run, input.draft);
  const namesNobody = input.role === undefined && input.addresses === undefined;
  const named = [...users.map(({ email }) => email), ...(input.addresses ?? [])];
  const wanted = [...new Set(namesNobody && thread ? thread.answerTo : named)];
  // RFC 3834: an automatic response to automatic mail is how loops begin.
  const machines = thread?.automatic ? wanted.filter((one) => thread.answerTo.includes(one)) : [];
  const to = wanted.filter((address) => !machines.includes(address));
  if (wanted.length === 0) {
    return nothingSent('No mail was sent: there is nobody to send it to');
  }

  const history = [
    ...machines.map((address) => skipped(`${address} was not answered: a machine sent that mail`)),
    ...fileProblems.map((problem) => ({
      type: 'warning',
      message: `A file was left out: ${problem}`,
    })),
  ];
  const whole = { ...message, to, replyTo: input.replyTo };
  // Those in copy are meant to see who was written to, and to get it once.
  const queued =
    to.length > 0 && whole.cc?.length
      ? [mailer.queue(tx, run.id, whole)]
      : mailer.queueForEach(tx, run.id, whole);
  return { recipients: to, history: [...history, ...queued] };
}

function tellInApp(tx: Tx, { input, needs: { notifications }, users, run }: Sending): Sent {
  if (users.length === 0) {
    return nothingSent('Nobody was told in the app: no active user is among the recipients');
  }
  notifications.tell(tx, users, { ...input.notice, runId: run.id });
  const to = users.map(({ email }) => email);
  const message = `Told ${to.join(', ')} in the app`;
  return { recipients: to, history: [{ type: 'notified', message, data: { to } }] };
}

function sendSms(tx: Tx, { input: { phones, notice }, needs: { texter }, run }: Sending): Sent {
  if (!texter.isSetUp) {
    return nothingSent('No SMS was sent: Twilio is not set up (COUNTERSIGN_TWILIO_ACCOUNT_SID)');
  }
  if (phones.numbers.length === 0) {
    return nothingSent('No SMS was sent: there is no number to send it to');
  }
  const text = [notice.title, notice.body].filter((part) => part.trim() !== '').join('\n');
  return {
    recipients: phones.numbers,
    history: phones.numbers.map((to) => texter.queue(tx, run.id, to, text)),
  };
}

/** A notification that names nobody goes to the admins, who may read every run anyway. */
async function namedUsers(tx: Tx, { role, addresses }: Input): Promise<User[]> {
  if (role === undefined && addresses === undefined) {
    return admins(tx);
  }
  const found = [
    ...(role ? await usersInRole(tx, role) : []),
    ...(addresses ? await usersAt(tx, addresses) : []),
  ];
  return [...new Map(found.map((user) => [user.id, user])).values()];
}

function nothingSent(reason: string): Sent {
  return { recipients: [], history: [skipped(reason)] };
}

function skipped(message: string): NewEvent {
  return { type: 'notification_skipped', message };
}
