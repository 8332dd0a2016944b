import fc from 'fast-check';
import { NODE } from './layout.js';
import { routesOf } from './routes.js';

const from = { x: 0, y: 0 };

test('an edge to a state beside and below never sets out the opposite way', () => {
  const property = fc.property(
    fc.integer({ min: NODE.width + 30, max: 800 }),
    fc.integer({ min: NODE.height + 11, max: 500 }),
    fc.constantFrom(1, -1),
    (distance, y, side) => {
      const to = { x: distance * side, y };
      const [{ via }] = routesOf([{ from, to, label: 'time runs out' }], [from, to]);
      const along = (via.x - NODE.width / 2) / to.x;
      return along > 0 && along < 1;
    },
  );
  const examples = [[253, 85, 1]];
  expect(fc.check(property, { seed: 11, numRuns: 300, examples }).counterexample).toBeNull();
});

test('an edge passes beside a state that is in its way', () => {
  const [between, to] = [
    { x: 0, y: 160 },
    { x: 0, y: 320 },
  ];
  const [{ via }] = routesOf([{ from, to, label: 'reject' }], [from, between, to]);
  expect(Math.abs(via.x - NODE.width / 2)).toBeGreaterThan(NODE.width / 2);
});

test('the labels of two edges that cross keep off the crossing', () => {
  const [right, lowLeft, lowRight] = [
    { x: 520, y: 0 },
    { x: 0, y: 240 },
    { x: 520, y: 240 },
  ];
  const routes = routesOf(
    [
      { from, to: lowRight, label: 'approve' },
      { from: right, to: lowLeft, label: 'reject' },
    ],
    [from, right, lowLeft, lowRight],
  );
  const crossing = 260 + NODE.width / 2;
  expect(routes.filter(({ via }) => Math.abs(via.x - crossing) < 40)).toEqual([]);
});
