import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { print } from '../document/json-print.js';
import { parse } from '../document/json-tree.js';
import { controlOf, propertiesOf } from './controls.js';
import { doubtAbout, scalarIn, typedFor } from './scalars.js';
import { suggestionsAt } from './suggestions.js';

const { definitions } = JSON.parse(
  readFileSync(new URL('../../../../../schemas/automation.schema.json', import.meta.url), 'utf8'),
);

function kindsOf(schema) {
  return Object.fromEntries(
    [...propertiesOf(schema)].map(([key, one]) => [key, controlOf(one, definitions).kind]),
  );
}

test('each field of an action gets the control that suits its schema', () => {
  expect(kindsOf(definitions['action.request_decision'])).toMatchObject({
    title: 'text',
    decision_options: 'list',
    exclude: 'list',
    expires_in: 'text',
    escalate: 'group',
    priority: 'choice',
    require_login: 'switch',
  });
  expect(kindsOf(definitions['action.webhook'])).toMatchObject({
    method: 'choice',
    headers: 'map',
    body: 'any',
  });
  expect(kindsOf(definitions['action.ai_assess']).evidence).toBe('switchOrMore');
  expect(
    controlOf(definitions['trigger.webhook'].properties.conditions.items, definitions),
  ).toMatchObject({ group: 'condition', implied: 'threshold' });
});

test('an action that the editor has never heard of is offered with its fields', () => {
  const stamp = {
    type: 'object',
    properties: { copies: { type: 'integer' }, ink: { enum: ['red', 'blue'] } },
  };
  const { variants } = controlOf(
    { $ref: '#/definitions/action' },
    { ...definitions, 'action.stamp': stamp },
  );
  expect(kindsOf(variants.get('stamp'))).toEqual({ copies: 'text', ink: 'choice' });
});

test('what is typed for any value gives that value, and the other way round', () => {
  const valueOf = (typed) => parse(print(scalarIn(typed)));
  expect(['500', '"500"', '00123', '1,200', 'true', '"hi"'].map(valueOf)).toEqual([
    500,
    '500',
    '00123',
    '1,200',
    true,
    '"hi"',
  ]);
  const text = fc.string({ unit: fc.constantFrom('"', '1', '0', '.', 'true', ' '), maxLength: 5 });
  fc.assert(
    fc.property(
      fc.oneof(text, fc.integer(), fc.boolean()),
      (value) => valueOf(typedFor(value)) === value,
    ),
    { seed: 2027, numRuns: 500 },
  );
});

test('a number with a mark for thousands gets a word of caution', () => {
  expect(['1.000', '2,500', '1000', '12.50', '10.100.100.100'].filter(doubtAbout)).toEqual([
    '1.000',
    '2,500',
  ]);
});

test('paths are suggested inside a placeholder, and names outside one', () => {
  const names = { path: ['invoice.total', 'run.url'], role: ['finance'] };
  expect(suggestionsAt('Pay {{ inv', 10, {}, names)).toEqual({
    start: 7,
    end: 10,
    options: ['invoice.total'],
    closing: '}}',
  });
  expect(suggestionsAt('{{run.x}} {{a}}', 5, {}, names)).toEqual({
    start: 2,
    end: 7,
    options: ['run.url'],
    closing: '',
  });
  expect(suggestionsAt('Pay inv', 7, {}, names).options).toEqual([]);
  expect(suggestionsAt('fi', 2, { input: 'role' }, names).options).toEqual(['finance']);
  expect(suggestionsAt('1 + tot', 7, { input: 'expression' }, names).options).toEqual([
    'invoice.total',
  ]);
});
