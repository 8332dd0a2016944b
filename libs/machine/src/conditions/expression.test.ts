import { evaluateExpression, expressionProblem } from './expression.js';
import { Undecidable } from './ordering.js';

const variables = {
  now: '2027-03-14T09:30:00.000Z',
  order: {
    count: 5,
    price: 2.5,
    typed: '900',
    net: '900.00',
    tax: '171',
    odd: '12.500',
    id: '9007199254740993',
    discount: null,
    note: 'Zoë’s "big" pot 🏺\n',
    due: '2027-03-13',
    sizes: [1, 2, 3],
    lines: [{ cost: 5 }, { cost: null }],
    constructor: 'Varga',
  },
};

test.each([
  'order.count == 5 && 5.0 == order.count && order.count != 6',
  'order.count * order.price + 1 == 13.5',
  '(order.count + 1) * 2 == 12 && order.count - -1 == 6',
  '1.10 + 2.20 == 3.30 && 100.01 - 100 <= 0.01 && 19.99 * 100 == 1999',
  'order.typed + order.tax > 1000 && order.typed + order.tax < 1100 && order.net + order.tax == 1071',
  'order.typed + order.tax == "900171" && order.typed + order.tax >= "900170" && order.typed * 2 == 1800',
  'order.net + "1" == "900.001" && "00" + order.net + order.tax == "00900.00171" && 100 / 3 * 3 == 100',
  'order.sizes + [4] == [1, 2, 3, 4] && order.sizes[1 + 1] == 3 && size(order.typed + "1") > 3',
  '[{"a": 1}] + order.lines != [] && 1u + 2u == 3u',
  '7 / 2 == 3.5 && order.count % 2 == 1',
  'order.count in [4, 5] && 2 in order.sizes && 4 / 2 in [1, 2]',
  'order.sizes[order.sizes[0]] == 2 && size(order.sizes) == order.sizes[2]',
  'order.count > 1u && 0x10 > 15 && 1e3 > 999',
  'order.typed < "10000" && order.id > 9007199254740992',
  'order.discount == null',
  'order.discount == null || order.discount > 1',
  'order.discount > 1 || order.count > 1',
  'has(order.discount) && !has(order.absent) && "count" in order',
  'order.?absent.orValue(0) < 1',
  'order.sizes.all(size, size > 0) && order.sizes.exists_one(size, size >= 3)',
  'order.sizes.filter(size, size > 1).map(size, size * 2) == [4, 6]',
  'order.lines.exists(line, line.cost > 1)',
  'order.note.startsWith("Zoë") && order.note.contains("🏺") && order.count > 1',
  String.raw`order.note == "Zo\u00eb’s \"big\" pot \U0001F3FA\n"`,
  String.raw`size("🏺 > \"") > 1 && size('''a "b"''') > 1 && size(r"\d") == 2`,
  String.raw`order.note.matches(r"(?i)\bPOT\b") && !order.note.matches("^pot")`,
  'order.due < now && timestamp(order.due) < now',
  'timestamp(now) - timestamp(order.due) > duration("33h")',
  'timestamp(order.due) + duration("48h") > timestamp(now)',
  'timestamp(now).getFullYear() >= 2027 && timestamp(0) < timestamp(now)',
  '[timestamp(order.due)].all(due, due < now)',
  'order.count > 1 ? {"a": true}["a"] : false // a comment',
  'order.constructor == "Varga"',
])('%s', (source) => {
  expect(expressionProblem(source)).toBeUndefined();
  expect(evaluateExpression(source, variables)).toBe(true);
  expect(evaluateExpression(`!(${source}\n)`, variables)).toBe(false);
});

test.each([
  ['order.discount > 1', 'order.discount'],
  ['!(order.discount > 1)', 'order.discount'],
  ['order.absent <= 1', 'order.absent'],
  ['order.absent == 1', 'order.absent'],
  ['absent.total < 1', 'absent'],
  ['order.sizes[9] > 1', 'order.sizes[9]'],
  ['order.discount * 2 < 1', 'order.discount'],
  ['order.discount / 2 < 1', 'order.discount'],
  ['order.lines.all(line, line.cost > 1)', 'line.cost'],
  ['timestamp(order.discount) < timestamp(now)', 'order.discount'],
  ['order.discount', 'order.discount'],
])('%s is unknown, for want of %s', (source, name) => {
  expect(evaluateExpression(source, variables)).toEqual({ missing: expect.stringContaining(name) });
});

test.each([
  'order.note > 1',
  'order.odd * 1.19 < 1000',
  'order.sizes > 1',
  'order.due > 1',
  'order.count / 0 > 1',
  'duration("1h") > 1',
  'timestamp(order.note) < now',
  'order.count',
])('%s cannot be judged', (source) => {
  expect(() => evaluateExpression(source, variables)).toThrow(Undecidable);
});

test.each(['order.count >', '1 + 1', 'unheard_of(1)', '', `${'('.repeat(2000)}a`])(
  'a faulty expression is found before it runs (%#)',
  (source) => {
    expect(expressionProblem(source)).toMatch(/^the expression/);
  },
);

test("a sender's text cannot make a pattern backtrack for ever", () => {
  const text = `${'a'.repeat(5000)}!`;
  expect(evaluateExpression('text.matches("^(a+)+$")', { text })).toBe(false);
});
