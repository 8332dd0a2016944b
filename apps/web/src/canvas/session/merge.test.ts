import fc from 'fast-check';
import { withItemAdded, withItemsSwapped, withValue } from '../document/json-edit.js';
import { parse } from '../document/json-tree.js';
import { readMachine, STATES, TRANSITIONS } from '../document/machine.js';
import { without, withPositions, withStateRenamed } from '../document/operations.js';
import { merged } from './merge.js';

const BASE = `{
  "name": "Bills", // as agreed
  "triggers": [{ "trigger_type": "manual" }],
  "workflow_definition": {
    "states": [
      { "name": "read", "type": "initial", "limit": 500.00 },
      { "name": "review", "role": "finance" },
      { "name": "paid" },
      { "name": "spare" }
    ],
    "transitions": [{ "from_state": "review", "to_state": "paid" }]
  }
}`;

const indexOf = (text, name) => readMachine(text).states.findIndex((one) => one.name === name);
const onState = (name, edit) => (text) =>
  indexOf(text, name) < 0 ? text : edit(text, indexOf(text, name));
const set = (path, value) => (text) => withValue(text, path, value);
const setIn = (name, key, value) =>
  onState(name, (text, index) => withValue(text, [...STATES, index, key], value));
const drop = (name) =>
  onState(name, (text, index) => without(text, { states: [index], transitions: [] }, {}));
const add = (state) => (text) =>
  indexOf(text, state.name) < 0 ? withItemAdded(text, STATES, state) : text;
const join = (from_state, to_state) => (text) =>
  withItemAdded(text, TRANSITIONS, { from_state, to_state });
const addTrigger = (trigger_type) => (text) => withItemAdded(text, ['triggers'], { trigger_type });

const EDITS = {
  rename: set(['name'], 'Invoices'),
  describe: set(['description'], 'Ours'),
  raise: setIn('read', 'limit', 900),
  reassign: setIn('review', 'role', 'audit'),
  retitle: setIn('review', 'title', 'Pay?'),
  renameSpare: onState('spare', (text, index) => withStateRenamed(text, index, 'extra')),
  dropRead: drop('read'),
  dropReview: drop('review'),
  dropSpare: drop('spare'),
  swap: (text) => withItemsSwapped(text, STATES, 0, 2),
  addOne: add({ name: 'one' }),
  addOther: add({ name: 'other' }),
  addOneOtherwise: add({ name: 'one', role: 'audit' }),
  joinReadToSpare: join('read', 'spare'),
  joinReadToPaid: join('read', 'paid'),
  joinSpareToPaid: join('spare', 'paid'),
  addHook: addTrigger('webhook'),
  addForm: addTrigger('form'),
  comment: (text) => text.replace('as agreed', 'as before'),
  spoil: (text) => `${text},`,
};

const mergeOf = (mine, theirs) => merged(BASE, EDITS[mine](BASE), EDITS[theirs](BASE));

test.each([
  ['raise', 'reassign'],
  ['addOne', 'retitle'],
  ['retitle', 'addOne'],
  ['addOne', 'addOther'],
  ['reassign', 'dropRead'],
  ['dropRead', 'reassign'],
  ['dropRead', 'dropSpare'],
  ['dropRead', 'addOne'],
  ['joinReadToPaid', 'joinSpareToPaid'],
  ['rename', 'dropRead'],
  ['describe', 'comment'],
])('%s and %s are both kept', (mine, theirs) => {
  expect(mergeOf(mine, theirs)).toBe(EDITS[mine](EDITS[theirs](BASE)));
});

test.each([
  ['reassign', 'retitle'],
  ['raise', 'swap'],
  ['reassign', 'dropReview'],
  ['dropReview', 'reassign'],
  ['addOne', 'addOneOtherwise'],
  ['joinReadToSpare', 'dropSpare'],
  ['joinReadToSpare', 'renameSpare'],
  ['joinReadToSpare', 'joinReadToPaid'],
  ['addHook', 'addForm'],
  ['comment', 'raise'],
  ['spoil', 'raise'],
])('%s and %s are left to a person', (mine, theirs) => {
  expect(mergeOf(mine, theirs)).toBeUndefined();
});

test('a change that was saved, though its answer got lost, is not made twice', () => {
  const saved = EDITS.joinReadToPaid(EDITS.addOne(EDITS.raise(BASE)));
  const mine = EDITS.addOther(EDITS.reassign(saved));
  expect(merged(BASE, mine, saved)).toBe(mine);
  const lessOne = EDITS.dropSpare(saved);
  expect(parse(merged(BASE, lessOne, saved))).toEqual(parse(lessOne));
});

test('two new orders of the ways out of one state are left to a person', () => {
  const base = EDITS.joinReadToSpare(EDITS.joinReadToPaid(join('read', 'review')(BASE)));
  const [mine, theirs] = [1, 2].map((at) => withItemsSwapped(base, TRANSITIONS, at, at + 1));
  expect(merged(base, mine, theirs)).toBeUndefined();
  expect(merged(base, theirs, mine)).toBeUndefined();
});

test("moving a state is not in the way of another's change to it", () => {
  const moved = withPositions(BASE, [undefined, { x: 10, y: 20 }, { x: 30, y: 40 }]);
  const edited = withPositions(EDITS.reassign(BASE), [{ x: 1, y: 2 }]);
  for (const result of [merged(BASE, moved, edited), merged(BASE, edited, moved)]) {
    expect(parse(result).workflow_definition.states).toEqual([
      { name: 'read', type: 'initial', limit: 500, position: { x: 1, y: 2 } },
      { name: 'review', role: 'audit', position: { x: 10, y: 20 } },
      { name: 'paid', position: { x: 30, y: 40 } },
      { name: 'spare' },
    ]);
  }
});

test('a merge has what either side wrote, as that side wrote it, and nothing that either removed', () => {
  const names = Object.keys(EDITS).filter((name) => name !== 'spoil');
  const side = fc
    .array(fc.constantFrom(...names), { maxLength: 4 })
    .map((edits) => edits.reduce((text, name) => EDITS[name](text), BASE));
  const itemsIn = (text) => {
    const { triggers, workflow_definition: definition } = parse(text);
    const items = [...triggers, ...definition.states, ...definition.transitions];
    return items.map((item) => JSON.stringify(item));
  };
  fc.assert(
    fc.property(side, side, (mine, theirs) => {
      const result = merged(BASE, mine, theirs);
      fc.pre(result !== undefined);
      const [old, my, their] = [BASE, mine, theirs].map(itemsIn);
      const kept = old.filter((item) => my.includes(item) && their.includes(item));
      const written = [...my, ...their].filter((item) => !old.includes(item));

      expect(new Set(itemsIn(result))).toEqual(new Set([...kept, ...written]));
    }),
    { seed: 5, numRuns: 200 },
  );
});
