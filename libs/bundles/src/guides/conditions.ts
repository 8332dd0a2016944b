import type { Condition } from '#machine/conditions/schema';
import type { Guide } from '../guide.js';
import { duration } from './common.js';

const COMPARISON: Guide['fields'] = {
  field: { label: 'Value to test', input: 'path' },
  operator: {
    label: 'Test',
    choices: {
      '': 'is (default)',
      eq: 'is',
      neq: 'is not',
      gt: 'is more than',
      gte: 'is at least',
      lt: 'is less than',
      lte: 'is at most',
      in: 'is one of',
      not_in: 'is none of',
      contains: 'contains',
      present: 'is given',
      blank: 'is empty',
    },
  },
  value: { label: 'Compared with' },
};

const INNER = { conditions: { label: 'Conditions', item: 'condition' } };

export const CONDITION_GUIDES: Record<Condition['type'], Guide> = {
  automatic: { title: 'Always', summary: 'But never after a timeout, a bounce or an error.' },
  decision_outcome: {
    title: 'An option is chosen',
    fields: { matches: { label: 'Option', input: 'outcome', item: 'option' } },
  },
  threshold: {
    title: 'A value compares',
    summary: 'A missing value is neither more nor less than anything.',
    fields: COMPARISON,
  },
  fallback: { title: 'Otherwise', summary: 'No other way out matches.' },
  timeout: {
    title: 'Time runs out',
    fields: { timeout_hours: duration('After', 'Only if the action sets no deadline itself.') },
  },
  reply_received: { title: 'A reply comes' },
  bounced: { title: 'The mail bounces' },
  error: { title: 'The step fails', summary: 'The reason is then in error.message.' },
  ai_route: {
    title: 'The model chooses it',
    summary: 'With no model, an admin chooses.',
    fields: { description: { label: 'When to choose it', input: 'prose' } },
  },
  field_match: { title: 'A value matches', fields: COMPARISON },
  expression: {
    title: 'An expression is true',
    fields: {
      expression: {
        help: 'In CEL, such as total > 500 && currency == "EUR".',
        input: 'expression',
      },
    },
  },
  all: { title: 'All of these', fields: INNER, starter: { conditions: [] } },
  any: { title: 'Any of these', fields: INNER, starter: { conditions: [] } },
  not: { title: 'Not this', fields: { condition: { label: 'Condition' } } },
};
