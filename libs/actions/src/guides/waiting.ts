import type { Guide } from '#bundles/guide';
import { duration } from '#bundles/guides/common';
import { under } from '#bundles/guides/paths';
import { OUTPUT_KEY } from './common.js';

export const waitGuide: Guide = {
  title: 'Wait',
  summary: 'Pauses for a while, or until a time.',
  shape: 'delay',
  fields: { for: duration('For'), until: { label: 'Or until', help: 'Such as 2027-03-04.' } },
  more: {
    offset: { help: '-30d is 30 days before that time.' },
    timezone: { label: 'Time zone', picker: 'timezone' },
    output_key: OUTPUT_KEY,
  },
  gives: ({ output_key }) => under(output_key, ['until']),
};

export const signalGuide: Guide = {
  title: 'Wait for a signal',
  summary: 'Pauses until another system sends this key.',
  shape: 'delay',
  fields: { key: {}, timeout: duration('Deadline') },
  more: { output_key: OUTPUT_KEY },
  gives: ({ output_key = 'event' }) => under(output_key, []),
};
