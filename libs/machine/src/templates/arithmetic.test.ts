import fc from 'fast-check';
import { Renderer } from './renderer.js';

const variables = {
  price: 19.99,
  typed: '900.00',
  grouped: '50,000.00',
  none: null,
  lines: [{ cost: 1.1 }, { cost: '2.20' }, {}],
  odd: [{ cost: '12,000.00' }, { cost: 5 }],
};

test.each([
  ['price | times: 100', 1999],
  ['typed | plus: 171', 1071],
  ['100.01 | minus: 100', 0.01],
  ['lines | sum: "cost"', 3.3],
  ['7 | divided_by: 2', 3.5],
  ['price | round: 1', 20],
  ['tries | plus: 1', 1],
  ['total | plus: 0 | plus: 5', 5],
  ['most | at_least: 3', 3],
  ['price | round: digits', 20],
  ['100 | divided_by: 3 | times: 3', 100],
  ['5 | amount: "de_DE"', '5,00'],
  ['5 | amount: none', '5.00'],
  ['price | plus: none', 19.99],
  ['none | times: 2 | default: 5', 5],
  ['"01.03.2027" | date: "%F"', '01.03.2027'],
  ['"2027-02-30" | date: "%F"', '2027-02-30'],
  ['"20270301" | date: "%F"', '20270301'],
])('%s gives %j', (source, value) => {
  expect(new Renderer(variables).json(`{{${source}}}`)).toBe(value);
});

test.each([
  'none | times: 1.1',
  'price | times: rate',
  'grouped | times: 100',
  'grouped | plus: 1',
  'none | round: 2',
  'price | times: rate | plus: 5 | round: 2 | amount',
  'odd | sum: "cost"',
  'absent | sum',
])('%s is no amount of 0, but missing, with a warning', (source) => {
  const renderer = new Renderer(variables);
  expect([renderer.json(`{{${source}}}`), renderer.warnings().length]).toEqual([null, 1]);
  expect(renderer.text(`{% assign x = ${source} %}[{{x}}{{x | append: ""}}]`)).toBe('[]');
});

test('amounts in cents add up and multiply as whole cents do', () => {
  const cents = fc.integer({ min: -1e9, max: 1e9 });
  fc.assert(
    fc.property(cents, cents, (a, b) => {
      const renderer = new Renderer({ a: a / 100, b: b / 100 });
      expect(renderer.json('{{a | plus: b | times: 100}}')).toBe(a + b);
    }),
    { seed: 2027, numRuns: 200 },
  );
});
