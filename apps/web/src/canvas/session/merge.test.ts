import fc from 'fast-check';
import { withItemAdded, withItemsSwapped, withValue } from '../document/json-edit.js';
import { parse } from '../document/json-tree.js';
import { merged } from './merge.js';

const BASE = `{
  "name": "Bills", // as agreed
  "states": [
    { "name": "read", "limit": 500.00 },
    { "name": "review", "role": "finance" },
    { "name": "paid" }
  ]
}`;

const set = (path, value) => (text) => withValue(text, path, value);
const add = (name) => (text) => withItemAdded(text, ['states'], { name });

const EDITS = {
  rename: set(['name'], 'Invoices'),
  describe: set(['description'], 'Ours'),
  raise: set(['states', 0, 'limit'], 900),
  reassign: set(['states', 1, 'role'], 'audit'),
  retitle: set(['states', 1, 'title'], 'Pay?'),
  remove: set(['states', 0], undefined),
  swap: (text) => withItemsSwapped(text, ['states'], 0, 1),
  addOne: add('one'),
  addOther: add('other'),
  comment: (text) => text.replace('as agreed', 'as before'),
  spoil: (text) => `${text},`,
};

const mergeOf = (mine, theirs) => merged(BASE, EDITS[mine](BASE), EDITS[theirs](BASE));

test.each([
  ['raise', 'reassign'],
  ['addOne', 'retitle'],
  ['retitle', 'addOne'],
  ['rename', 'remove'],
  ['describe', 'comment'],
])('%s and %s are both kept', (mine, theirs) => {
  expect(mergeOf(mine, theirs)).toBe(EDITS[mine](EDITS[theirs](BASE)));
});

test.each([
  ['reassign', 'retitle'],
  ['retitle', 'swap'],
  ['reassign', 'remove'],
  ['remove', 'addOne'],
  ['addOne', 'addOther'],
  ['comment', 'raise'],
  ['spoil', 'raise'],
])('%s and %s are left to a person', (mine, theirs) => {
  expect(mergeOf(mine, theirs)).toBeUndefined();
});

test('a merge has every state that either side changed, as that side wrote it', () => {
  const names = Object.keys(EDITS).filter((name) => name !== 'spoil');
  const side = fc
    .array(fc.constantFrom(...names), { maxLength: 3 })
    .map((edits) => edits.reduce((text, name) => EDITS[name](text), BASE));
  const statesIn = (text) => parse(text).states.map((state) => JSON.stringify(state));
  fc.assert(
    fc.property(side, side, (mine, theirs) => {
      const result = merged(BASE, mine, theirs);
      fc.pre(result !== undefined);
      const [old, my, their] = [BASE, mine, theirs].map(statesIn);
      const kept = old.filter((state) => my.includes(state) && their.includes(state));
      const written = [...my, ...their].filter((state) => !old.includes(state));

      expect(statesIn(result).sort()).toEqual([...kept, ...written].sort());
    }),
    { seed: 5, numRuns: 300 },
  );
});
