import { parse } from './json-tree.js';
import { optionRenamedBy, withOptionRenamed } from './options.js';
import { withOptionRenamedInTests } from './tests.js';

const GUIDES = { request_decision: { title: 'Ask', options_field: 'decision_options' } };
const RENAMED = { state: 'ask', from: 'approve', to: 'pay' };

const chosen = (matches) => ({ type: 'decision_outcome', matches });

function automation(options, transitions = []) {
  const entry_action = { type: 'request_decision', decision_options: options };
  const states = [{ name: 'ask', entry_action }, { name: 'again' }];
  return JSON.stringify({ workflow_definition: { states, transitions } });
}

test.each([
  [[{ key: 'pay' }, 'reject'], RENAMED],
  [['reject', 'approve'], undefined],
  [['reject', 'reject'], undefined],
  [['reject'], undefined],
  [['pay', 'reject', 'wait'], undefined],
  [[{}, 'reject'], undefined],
])('of approve and reject, %j is the renaming %j', (options, expected) => {
  const texts = [automation(['approve', 'reject']), automation(options)];
  expect(optionRenamedBy(texts, 0, GUIDES)).toEqual(expected);
});

test("a renamed option keeps its ways out, and another state's option keeps its name", () => {
  const ways = (key) => [
    { from_state: 'ask', condition: chosen(key) },
    { from_state: 'ask', condition: { type: 'all', conditions: [chosen(['reject', key])] } },
    { from_state: 'ask', condition: { type: 'not', condition: chosen(key) } },
    { from_state: 'again', condition: chosen('approve') },
  ];
  expect(withOptionRenamed(automation([], ways('approve')), RENAMED)).toBe(
    automation([], ways('pay')),
  );
});

test('tests choose a renamed option by its new key', () => {
  const tests = (key) => [
    { given: { ask: key, again: 'approve' } },
    { given: { ask: ['reject', { outcome: key, note: 'approve' }, key] } },
    { automation: 'other', given: { ask: 'approve' } },
  ];
  const files = { 'tests/a.json': JSON.stringify(tests('approve')) };
  expect(parse(withOptionRenamedInTests(files, ['main'], RENAMED)['tests/a.json'])).toEqual(
    tests('pay'),
  );
});
