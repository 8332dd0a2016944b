import type { FieldGuide, Guide } from '#bundles/guide';
import { duration, FORM_FIELDS, MORE_FORM_FIELDS, shapeOfData } from '#bundles/guides/common';
import { pathsOfSchema, textsAt, under } from '#bundles/guides/paths';
import type { JsonObject } from '#machine/json';

const INPUT_SCHEMA = shapeOfData('Input', 'Each value by its name, with its kind.');

const MORE: Record<string, FieldGuide> = {
  conditions: { label: 'Start only if', item: 'condition' },
  dedupe_key: { label: 'The same input has the same', help: 'A repeat starts nothing.' },
  resume_key: { label: 'Send a signal with this key, in place of a start' },
};

const MORE_WITH_INPUT = { ...MORE, input_schema: INPUT_SCHEMA };

function inputPaths({ input_schema }: JsonObject, names: string[] = []): string[] {
  return under('trigger_data', [...pathsOfSchema(input_schema), ...names]);
}

export const manualGuide: Guide = {
  title: 'By hand',
  summary: 'Anyone in the company can start it in the app.',
  fields: { input_schema: INPUT_SCHEMA },
  more: MORE,
  gives: inputPaths,
};

export const webhookGuide: Guide = {
  title: 'Webhook',
  summary: 'Another system posts to a URL, which each installation gets.',
  fields: {
    input_schema: INPUT_SCHEMA,
    webhook_secret: {
      label: 'Signing secret',
      help: 'Write {{secrets.NAME}}, and enter its value when installing.',
    },
  },
  more: { ...MORE, allowed_ips: { label: 'Allowed IP addresses', item: 'address' } },
  gives: (config) => inputPaths(config, ['attachments']),
};

export const emailGuide: Guide = {
  title: 'Email',
  summary: 'A mail comes to an address, which each installation gets.',
  fields: { allowed_senders: { help: 'With none, anyone may write.', item: 'address or domain' } },
  more: MORE_WITH_INPUT,
  gives: (config) =>
    inputPaths(config, ['from', 'from_name', 'to', 'cc', 'subject', 'body', 'date', 'attachments']),
};

export const scheduleGuide: Guide = {
  title: 'Schedule',
  fields: {
    cron: {
      label: 'Cron line',
      help: 'Minute, hour, day, month and weekday. 0 9 * * MON is Monday at nine.',
      input: 'plain',
      picker: 'cron',
    },
    every: { ...duration('Or every'), input: 'plain' },
    timezone: { label: 'Time zone', help: 'Default: UTC.', input: 'plain', picker: 'timezone' },
  },
  more: MORE_WITH_INPUT,
  gives: (config) => inputPaths(config, ['triggered_at']),
};

export const formGuide: Guide = {
  title: 'Public form',
  summary: 'Anyone who has its link can fill it in.',
  fields: {
    title: {},
    description: { input: 'prose' },
    fields: { item: 'field' },
    ...FORM_FIELDS,
  },
  more: { confirmation: { input: 'prose' }, ...MORE_FORM_FIELDS, ...MORE_WITH_INPUT },
  starter: { fields: [] },
  gives: (config) => inputPaths(config, textsAt(config.fields, 'key')),
};

export const eventGuide: Guide = {
  title: 'Event of a connected service',
  fields: {
    connector: { label: 'Service', input: 'connector' },
    event_type: { input: 'plain' },
    channel: { input: 'plain' },
  },
  more: MORE_WITH_INPUT,
  gives: (config) => inputPaths(config, ['event_type', 'channel', 'payload']),
};
