import type { Guide } from '#bundles/guide';
import { under } from '#bundles/guides/paths';
import { OUTPUT_KEY } from './common.js';

const RESPONSE = ['status', 'headers', 'body', 'json', 'error'];

export const webhookGuide: Guide = {
  title: 'Call a URL',
  summary: 'If the call fails the run goes on, unless a way out says "The step fails".',
  shape: 'slant',
  fields: { url: { label: 'URL' }, method: { choices: { '': 'POST (default)' } }, body: {} },
  more: {
    headers: { help: 'A secret of the installation is {{secrets.NAME}}.' },
    timeout: { label: 'Seconds to wait', help: 'At most 30.' },
    retries: {},
    output_key: OUTPUT_KEY,
  },
  starter: { body: {} },
  gives: ({ output_key }) => [
    ...under('webhook_response', RESPONSE),
    ...under(output_key, RESPONSE),
  ],
};

export const connectorGuide: Guide = {
  title: 'Call a connected service',
  summary: "With the company's token. An answer outside 2xx is an error.",
  shape: 'slant',
  fields: {
    connector: { label: 'Service', input: 'connector' },
    path: { help: 'Below the connected account.' },
    method: {},
    query: { label: 'Parameters' },
    body: {},
    output_key: OUTPUT_KEY,
  },
  gives: ({ output_key }) => under(output_key, ['status', 'json']),
};

export const siblingGuide: Guide = {
  title: 'Start another automation',
  summary: 'One of this plugin. It is not waited for.',
  shape: 'bars',
  fields: {
    automation: { input: 'automation' },
    data: { label: 'Its input' },
    for_each: {
      label: 'Once for each item of',
      help: 'The input then sees {{item}} and {{index}}.',
      input: 'path',
    },
  },
  more: { output_key: OUTPUT_KEY },
  gives: ({ output_key }) => under(output_key, ['run_ids']),
};
