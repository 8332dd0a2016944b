import fc from 'fast-check';
import { valueIn } from '#bundles/json/value';
import { rewritten } from './rewrite.js';

const FILE = `// Agreed with the auditors.
{
  "name": "Expenses", // as on the intranet
  "limit": 500.00,

  "states": [
    // Two people, since March.
    { "name": "review", "quorum": 2 },
    { "name": "archive" }, // nobody reads this
    { "name": "paid" } /* the end */
  ]
}
`;

function changed(change) {
  const value = valueIn(FILE);
  change(value);
  return rewritten(FILE, value);
}

test('a changed value is the only change in the text', () => {
  expect(changed(() => undefined)).toBe(FILE);
  expect(changed((file) => (file.states[0].quorum = 3))).toBe(FILE.replace(': 2', ': 3'));
  expect(changed((file) => (file.states[2].name = 'done'))).toBe(FILE.replace('paid', 'done'));
});

test('a comment moves and goes with what it is about', () => {
  const text = changed((file) => {
    file.states = [{ name: 'read' }, file.states[2], { ...file.states[0], role: 'finance' }];
    file.slug = 'expenses';
  });

  expect(text).toBe(`// Agreed with the auditors.
{
  "name": "Expenses", // as on the intranet
  "limit": 500.00,

  "states": [
    {
      "name": "read"
    },
    { "name": "paid" }, /* the end */
    // Two people, since March.
    { "name": "review", "quorum": 2, "role": "finance" }
  ],
  "slug": "expenses"
}
`);
});

test.each([undefined, '', '{ "a": ', '[1, // one\n 2]'])('%j gives way to the value', (text) => {
  expect(valueIn(rewritten(text, [2, 1]))).toEqual([2, 1]);
});

const { value: anyValue } = fc.letrec((tie) => {
  const key = fc.constantFrom('name', 'key', 'a', '7', 'a "b" // c');
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, 1, 2.5, 'a', 'b, /* c */'),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    ),
  };
});

test('any file can be made to hold any value, and keeps the comment on what stays', () => {
  fc.assert(
    fc.property(anyValue, anyValue, fc.constantFrom(0, 2, '\t'), (old, wanted, indent) => {
      const source = JSON.stringify(old, null, indent).replaceAll('\n', ' // note\n');
      const value = { changes: wanted, stays: 1 };
      const text = rewritten(`{\n  "changes": ${source},\n  "stays": 1, // kept\n}`, value);

      expect(JSON.stringify(valueIn(text))).toBe(JSON.stringify(value));
      expect(text).toMatch(/"stays": 1,? \/\/ kept/);
    }),
    { seed: 11, numRuns: 500 },
  );
});
