import type { Guide } from '#bundles/guide';
import { duration } from '#bundles/guides/common';
import { pathsOfValue, under } from '#bundles/guides/paths';
import { OUTPUT_KEY } from './common.js';

export const setGuide: Guide = {
  title: 'Set values',
  summary: 'Writes down or computes values for later steps.',
  shape: 'box',
  fields: {
    values: {},
    expressions: {
      label: 'Computed values',
      help: 'In CEL, such as net * 1.2.',
      input: 'expression',
    },
  },
  more: { output_key: OUTPUT_KEY },
  gives: ({ values, expressions, output_key }) => {
    const written = [...pathsOfValue(values), ...pathsOfValue(expressions)];
    return [...written, ...under(output_key, [])];
  },
};

export const lookupGuide: Guide = {
  title: 'Look up',
  summary: "Calls one of the plugin's data tools.",
  shape: 'cylinder',
  fields: { tool: { input: 'tool' }, arguments: {}, output_key: OUTPUT_KEY },
  starter: { output_key: 'found' },
  gives: ({ output_key }) => under(output_key, ['rows', 'count', 'first']),
};

export const storeGuide: Guide = {
  title: 'Remember',
  summary: 'Reads or writes the data store, which outlasts a run.',
  shape: 'cylinder',
  fields: { operation: {}, key: {}, value: {}, output_key: OUTPUT_KEY },
  more: { ttl: { ...duration('Forget after'), bare_unit: 's' } },
  starter: { operation: 'get', output_key: 'stored' },
  gives: ({ output_key }) => under(output_key, ['value', 'existed']),
};

export const scriptGuide: Guide = {
  title: 'Run a script',
  summary: 'JavaScript in a sandbox, with no network or files.',
  shape: 'cut',
  fields: {
    code: { help: 'It sees "context". What it returns is the answer.', input: 'code' },
    output_key: OUTPUT_KEY,
  },
  starter: { output_key: 'computed' },
};

export const artifactGuide: Guide = {
  title: 'Make an artifact',
  summary: 'A document, a table or a draft that reviewers see.',
  shape: 'page',
  fields: { name: {}, artifact_type: { label: 'Kind' }, content: { input: 'prose' } },
  more: { blueprint: { input: 'blueprint' }, output_key: OUTPUT_KEY },
  gives: ({ output_key }) => under(output_key, ['id', 'name', 'version', 'valid']),
};
