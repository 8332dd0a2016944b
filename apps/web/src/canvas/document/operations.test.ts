import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { positionsOf, tidyPositions } from '../graph/layout.js';
import { parse } from './json-tree.js';
import { readMachine as read } from './machine.js';
import {
  withCopies,
  withKind,
  without,
  withPositions,
  withState,
  withStateAfter,
  withStateOn,
  withStateRenamed,
  withTransition,
} from './operations.js';

const GUIDES = {
  send_and_wait: { title: 'Mail', exit: 'reply_received' },
  request_decision: {
    title: 'Ask',
    options_field: 'decision_options',
  },
  webhook: { title: 'Call' },
};
const ASK = { type: 'request_decision', decision_options: ['approve', { key: 'reject' }] };
const CALL = { type: 'webhook' };
const EMPTY = '{ "name": "A" }';
const HERE = { x: 0, y: 0 };

const BUNDLES = new URL('../../../../../workflows-bundles/', import.meta.url);
const EXAMPLES = readdirSync(BUNDLES, { recursive: true })
  .filter((path) => path.includes('/automations/'))
  .map((path) => [path, readFileSync(new URL(path, BUNDLES), 'utf8')]);

test.each(EXAMPLES)('laying out %s changes nothing in it but positions', (_path, text) => {
  const positions = tidyPositions(read(text));
  const saved = withPositions(text, positions);

  expect(read(saved).states.map(({ position }) => position)).toEqual(positions);
  expect(new Set(positions.map(({ x, y }) => `${x} ${y}`)).size).toBe(positions.length);
  const withoutSpace = (source) =>
    source.replace(/"(?:[^"\\]|\\.)*"|\s+/g, (token) => token.trim());
  expect(withoutSpace(saved).replace(/,"position":\{"x":-?\d+,"y":-?\d+\}/g, '')).toBe(
    withoutSpace(text),
  );
  expect(withPositions(saved, positionsOf(read(saved)))).toBe(saved);
});

function conditionsAfter(action, count) {
  let text = withState(
    withState(EMPTY, { name: 'a', action }, HERE),
    { name: 'b', isEnd: true },
    HERE,
  );
  for (let made = 0; made < count; made += 1) {
    text = withTransition(text, 0, 1, GUIDES);
  }
  return read(text).transitions.map(({ condition }) => condition.matches ?? condition.type);
}

test('a new way out gets the next option, and never silence, an error or, after a decision, "always"', () => {
  expect(conditionsAfter(ASK, 3)).toEqual(['approve', 'reject', undefined]);
  expect(conditionsAfter({ type: 'composite', actions: [CALL, ASK] }, 3)).toEqual([
    'approve',
    'reject',
    undefined,
  ]);
  expect(conditionsAfter({ type: 'send_and_wait' }, 2)).toEqual(['reply_received', undefined]);
  expect(conditionsAfter(CALL, 1)).toEqual(['automatic']);
  expect(conditionsAfter(CALL, 2)).toEqual(['fallback', 'threshold']);
});

test('an option that "otherwise" takes care of is not led elsewhere', () => {
  const text = JSON.stringify({
    workflow_definition: {
      states: [{ name: 'ask', entry_action: ASK }, { name: 'pay' }, { name: 'decline' }],
      transitions: [
        {
          from_state: 'ask',
          to_state: 'pay',
          condition: { type: 'decision_outcome', matches: ['approve'] },
        },
        { from_state: 'ask', to_state: 'decline', condition: { type: 'fallback' } },
      ],
    },
  });
  expect(read(withTransition(text, 0, 1, GUIDES)).transitions[2].condition).toEqual({});
});

test('an end is named after the option that leads to it', () => {
  const action = { ...ASK, decision_options: ['approve', 'reject', 'Ask again'] };
  const text = [1, 2, 3, 4].reduce(
    (edited) => withStateAfter(edited, 0, { name: 'done', isEnd: true }, HERE, GUIDES),
    withState(EMPTY, { name: 'ask', action }, HERE),
  );
  expect(read(text).transitions.map(({ condition, to }) => [condition.matches, to.name])).toEqual([
    ['approve', 'approved'],
    ['reject', 'rejected'],
    ['Ask again', 'ask_again'],
    [undefined, 'done'],
  ]);
});

test('a state inserted on a transition takes over its target, and the condition stays in front', () => {
  const two = withState(
    withState(EMPTY, { name: 'ask', action: ASK }, HERE),
    { name: 'done', isEnd: true },
    HERE,
  );
  const text = withStateOn(
    withTransition(two, 0, 1, GUIDES),
    0,
    { name: 'done', action: CALL },
    HERE,
    GUIDES,
  );
  expect(parse(text).workflow_definition.transitions).toEqual([
    {
      from_state: 'ask',
      to_state: 'done_2',
      condition: { type: 'decision_outcome', matches: 'approve' },
    },
    { from_state: 'done_2', to_state: 'done', condition: { type: 'automatic' } },
  ]);
});

test.each([
  ['a call', CALL, [['ask', 'done', 'approve']]],
  ['a decision', ASK, []],
  ['a mail that waits for its reply', { type: 'send_and_wait' }, []],
])('deleting %s on a way joins that way again only if nobody was asked', (_what, action, ways) => {
  const text = JSON.stringify({
    workflow_definition: {
      states: [
        { name: 'ask', entry_action: ASK },
        { name: 'mid', entry_action: action },
        { name: 'done' },
      ],
      transitions: [
        {
          from_state: 'ask',
          to_state: 'mid',
          condition: { type: 'decision_outcome', matches: 'approve' },
        },
        { from_state: 'mid', to_state: 'done' },
      ],
    },
  });
  const { transitions } = read(without(text, { states: [1], transitions: [] }, GUIDES));
  expect(
    transitions.map(({ from, to, condition }) => [from.name, to.name, condition.matches]),
  ).toEqual(ways);
});

test('no series of operations leaves a loose transition, a name twice or two initial states', () => {
  const operations = [
    (text) => withState(text, { name: 'step', action: ASK }, HERE),
    (text, a, b) => withTransition(text, a, b, GUIDES),
    (text, a) => withStateOn(text, a, { name: 'step' }, HERE, GUIDES),
    (text, a, b) => withCopies(text, [a, b]),
    (text, a, b) => without(text, { states: [a], transitions: [b] }, GUIDES),
    (text, a) => (read(text).states[a] ? withKind(text, a, 'initial') : text),
    (text, a, _b, step) =>
      read(text).states[a] ? withStateRenamed(text, a, `renamed ${step}`) : text,
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...operations), fc.nat(4), fc.nat(4)), {
    maxLength: 12,
    size: 'max',
  });
  fc.assert(
    fc.property(fc.constantFrom(EMPTY, EXAMPLES.at(-2)[1]), steps, (start, list) => {
      const text = list.reduce(
        (before, [operation, a, b], step) => operation(before, a, b, step),
        start,
      );
      const { states, transitions } = read(text);
      expect(parse(text)).toBeDefined();
      expect(transitions.filter(({ from, to }) => !from || !to)).toEqual([]);
      expect(new Set(states.map(({ name }) => name)).size).toBe(states.length);
      expect(states.filter(({ kind }) => kind === 'initial').length).toBeLessThan(2);
    }),
    { seed: 2027, numRuns: 60 },
  );
});
