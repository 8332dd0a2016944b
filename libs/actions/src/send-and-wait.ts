import { z } from 'zod';
import { usersInRole } from '#companies/directory';
import { durationMs } from '#machine/duration';
import { templateSchema } from '#machine/templates/schema';
import { allowedSendersSchema, renderAllowedSenders } from '#mail/threads/allowed-senders';
import type { Tx } from '#platform/database/transaction';
import { LastingFault } from '#platform/errors';
import { type Action, type Place, stepError, writeOutput } from './action.js';
import { renderAddresses, type RenderedAddresses } from './addresses.js';
import { commonConfig, oneOrMany, templateListSchema } from './config.js';
import { durationTemplateSchema, renderDuration, renderTimeout } from './durations.js';
import { sendAndWaitGuide } from './guides/asking.js';
import { draftMail, finishMail, mailConfig, type MailDraft } from './mail-draft.js';

const DEFAULT_KEY = 'driver_notification';

const schema = z.strictObject({
  ...commonConfig,
  ...mailConfig,
  channel: z.literal('email').optional(),
  wait_for: z.literal('email_reply').optional(),
  recipient_role: templateSchema.optional(),
  to: templateListSchema.optional(),
  template: templateSchema.optional(),
  timeout: durationTemplateSchema.optional(),
  remind_after: oneOrMany(durationTemplateSchema).default([]),
  allowed_senders: allowedSendersSchema.default([]),
});
type Config = z.infer<typeof schema>;

type Recipients =
  | { kind: 'addresses'; addresses: string[] }
  | { kind: 'role'; role: string }
  // Whoever wrote the mail that this one answers.
  | { kind: 'thread' };

interface Input {
  recipients: Recipients;
  draft: MailDraft;
  allowedSenders: string[];
  timeoutMs: number | undefined;
  remindAfterMs: number[];
  problems: string[];
}

/** Writes to an outsider, and pauses the run until they reply. */
export const sendAndWait: Action<Config, Input> = {
  schema,
  guide: sendAndWaitGuide,
  pace: 'database',

  describe: (config) => ({
    hasDeadline: config.timeout !== undefined,
    emailTemplates: [config.template ?? config.email_template_slug ?? []].flat(),
    addressedRoles: config.recipient_role && !config.to ? [config.recipient_role] : [],
    warnings: warningsFor(config),
  }),

  untrustedPaths: ({ output_key = DEFAULT_KEY }) => [output_key],
  isSource: true,

  render(config, place) {
    const slug = config.template ?? config.email_template_slug;
    const draft = draftMail({ ...config, email_template_slug: slug }, place);
    const { recipients, problems } = renderRecipients(config, place);
    return {
      recipients,
      draft,
      allowedSenders: renderAllowedSenders(config.allowed_senders, place.renderer),
      timeoutMs: renderTimeout('timeout', config.timeout, place),
      remindAfterMs: config.remind_after.map((duration) =>
        renderDuration('remind_after', duration, place.renderer),
      ),
      problems: [...problems, ...draft.problems],
    };
  },

  // Asking replaces an earlier visit's reply, and a timeout or a bounce leaves what asking wrote.
  writes: ({ output_key = DEFAULT_KEY }, result) =>
    result.kind === 'timeout' || result.kind === 'bounced' ? [] : writeOutput(output_key, result),

  perform:
    ({ recipients, draft, problems, ...request }, { replyWaits }, { run }) =>
    async (tx) => {
      const { message, thread, fileProblems } = await finishMail(tx, run, draft);
      // Nobody should be left to wait for the signature on a contract that was not attached.
      if (fileProblems.length > 0) {
        return stepError(`attach: ${fileProblems.join('; ')}`);
      }
      const to =
        recipients.kind === 'thread' ? (thread?.answerTo ?? []) : await addressesOf(tx, recipients);
      if (to.length === 0) {
        return stepError(
          recipients.kind === 'role'
            ? `the role "${recipients.role}" has no entry in role_addresses, and no user holds it`
            : 'there is nobody to write to: give "to" or "recipient_role"',
        );
      }
      const { output, history } = await replyWaits.open(tx, run, {
        ...request,
        message: { ...message, to },
      });
      const warnings = problems.map((problem) => ({
        type: 'warning',
        message: `A recipient was left out: ${problem}`,
      }));
      return { result: { kind: 'wait', for: 'input', output }, history: [...warnings, ...history] };
    },
};

function renderRecipients(
  config: Config,
  { renderer, roleAddresses }: Place,
): { recipients: Recipients; problems: string[] } {
  const fixed = (
    source: string,
    { addresses, problems }: RenderedAddresses,
  ): ReturnType<typeof renderRecipients> => {
    if (addresses.length === 0) {
      throw new LastingFault(`${source} gives no address: ${problems.join('; ') || 'it is empty'}`);
    }
    return { recipients: { kind: 'addresses', addresses }, problems };
  };
  if (config.to) {
    return fixed('"to"', renderAddresses(config.to, renderer));
  }
  if (config.recipient_role === undefined) {
    return { recipients: { kind: 'thread' }, problems: [] };
  }
  const role = renderer.text(config.recipient_role).trim();
  const entry = Object.hasOwn(roleAddresses, role) ? roleAddresses[role] : undefined;
  return entry
    ? fixed(`role_addresses.${role}`, renderAddresses(entry, renderer))
    : { recipients: { kind: 'role', role }, problems: [] };
}

async function addressesOf(
  tx: Tx,
  recipients: Exclude<Recipients, { kind: 'thread' }>,
): Promise<string[]> {
  return recipients.kind === 'addresses'
    ? recipients.addresses
    : (await usersInRole(tx, recipients.role)).map(({ email }) => email);
}

function warningsFor({ to, recipient_role, thread, timeout, remind_after }: Config): string[] {
  const namesNobody = !to && recipient_role === undefined && !thread;
  const timeoutMs = timeout === undefined ? Infinity : (durationMs(timeout) ?? Infinity);
  const late = remind_after.filter((duration) => (durationMs(duration) ?? 0) >= timeoutMs);
  return [
    ...(namesNobody ? ['with no "to" and no "recipient_role", the step will be an error'] : []),
    ...late.map((duration) => `the reminder after ${duration} is never sent: the wait ends first`),
  ];
}
