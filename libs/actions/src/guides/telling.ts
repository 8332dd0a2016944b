import type { Guide } from '#bundles/guide';
import { MAIL_TEXT, MORE_MAIL } from './common.js';

export const notifyGuide: Guide = {
  title: 'Notify',
  summary: 'Tells people in the app, by mail or by SMS, and goes on.',
  shape: 'flag',
  fields: {
    channels: { choices: { in_app: 'In the app', sms: 'SMS' } },
    to_role: { help: 'With no role and no address, the admins are told.', input: 'role' },
    to_addresses: { input: 'person', item: 'address' },
    ...MAIL_TEXT,
  },
  more: { phone_numbers: { help: 'With their country codes.', item: 'number' }, ...MORE_MAIL },
  aliases: { title: 'subject', channel: 'channels' },
  starter: { channels: ['in_app', 'email'] },
};

export const slackGuide: Guide = {
  title: 'Post in Slack',
  summary: 'Skipped if Slack is not connected.',
  shape: 'flag',
  fields: { channel: { help: 'A name or an ID.' }, message: { input: 'prose' } },
};

export const teamsGuide: Guide = {
  title: 'Post in Teams',
  summary: 'To a person or a channel. Skipped if Microsoft is not connected.',
  shape: 'flag',
  fields: {
    message: { input: 'prose' },
    user_email: { label: 'To a person', input: 'person' },
    team_id: { label: 'Team ID' },
    channel_id: { label: 'Channel ID' },
  },
};
