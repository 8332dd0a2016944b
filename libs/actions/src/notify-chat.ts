import { z } from 'zod';
import { postToSlack } from '#connectors/chat/slack';
import { postToTeams, type TeamsRecipient } from '#connectors/chat/teams';
import type { JsonObject } from '#machine/json';
import { templateSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { type Action, type Commit, commitOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { slackGuide, teamsGuide } from './guides/telling.js';

const MAX_SLACK_CHARACTERS = 40_000;
/** Teams counts bytes, and a character may take several. */
const MAX_TEAMS_CHARACTERS = 20_000;

const NO_RECIPIENT = 'it needs "user_email", or else both "team_id" and "channel_id"';

const slackSchema = z.strictObject({
  ...commonConfig,
  channel: templateSchema,
  message: templateSchema,
});

const teamsSchema = z.strictObject({
  ...commonConfig,
  message: templateSchema,
  team_id: templateSchema.optional(),
  channel_id: templateSchema.optional(),
  user_email: templateSchema.optional(),
});

/** Posts to a channel. The author's own markup works, and what is inserted stays text. */
export const notifySlack: Action<z.infer<typeof slackSchema>, { channel: string; text: string }> = {
  schema: slackSchema,
  guide: slackGuide,
  pace: 'brief',

  render: (config, { renderer }) => ({
    channel: renderer.text(config.channel).trim(),
    text: cut(renderer.text(config.message, 'slack'), MAX_SLACK_CHARACTERS),
  }),

  writes: (config, result) => writeOutput(config.output_key, result),

  async perform({ channel, text }, { connectors }, { run, signal }) {
    const session = await connectors.openIfConnected(run.installed.companyId, 'slack', { signal });
    if (!session) {
      return skipped('Slack');
    }
    if (channel === '') {
      throw new LastingFault('"channel" is empty');
    }
    return posted(`Posted to ${channel} in Slack`, await postToSlack(session, channel, { text }));
  },
};

/** Posts plain text to a channel, or to a person. */
export const notifyTeams: Action<
  z.infer<typeof teamsSchema>,
  { to: TeamsRecipient | undefined; text: string }
> = {
  schema: teamsSchema,
  guide: teamsGuide,
  pace: 'brief',

  describe: ({ user_email, team_id, channel_id }) => ({
    warnings: user_email === undefined && !(team_id && channel_id) ? [NO_RECIPIENT] : [],
  }),

  render(config, { renderer }) {
    const rendered = (template = ''): string => renderer.text(template).trim();
    const [teamId, channelId] = [rendered(config.team_id), rendered(config.channel_id)];
    const email = rendered(config.user_email);
    // What was meant for one person must not go to a channel because the address is missing.
    const channel = !config.user_email && teamId && channelId ? { teamId, channelId } : undefined;
    return {
      to: email ? { email } : channel,
      text: cut(renderer.text(config.message), MAX_TEAMS_CHARACTERS),
    };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  async perform({ to, text }, { connectors }, { run, signal }) {
    const { companyId } = run.installed;
    const session = await connectors.openIfConnected(companyId, 'microsoft', { signal });
    if (!session) {
      return skipped('Microsoft Teams');
    }
    if (!to) {
      throw new LastingFault(NO_RECIPIENT);
    }
    const id = await postToTeams(session, to, text);
    return posted(`Posted to ${'email' in to ? to.email : 'a channel'} in Teams`, { id });
  },
};

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

function posted(message: string, output: JsonObject): Commit {
  return commitOf({
    result: { kind: 'done', output: { skipped: false, ...output } },
    history: [{ type: 'notified', message }],
  });
}

function skipped(service: string): Commit {
  const message = `Nothing was sent to ${service}: it is not connected`;
  return commitOf({
    result: { kind: 'done', output: { skipped: true } },
    history: [{ type: 'notification_skipped', message }],
  });
}
