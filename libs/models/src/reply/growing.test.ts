import fc from 'fast-check';
import { GrowingReply } from './growing.js';
import { splitReply } from './split.js';

function glimpsesOf(deltas) {
  const reply = new GrowingReply();
  return [...deltas.map((delta) => reply.add(delta)?.text), reply.look().text].filter(
    (text) => text !== undefined,
  );
}

test.each([
  [
    ['a <', 'thi', 'nk>no</think> b'],
    ['a', 'a', 'a  b', 'a  b'],
  ],
  [
    ['1 <', ' 2 <t', 'able>'],
    ['1', '1 < 2', '1 < 2 <table>', '1 < 2 <table>'],
  ],
  [
    ['a<artifact name="b > c', '" type="report">no', '</artifact>d'],
    ['a', 'a', 'ad', 'ad'],
  ],
  [
    ['\uD83D', '\uDE00'],
    ['', '😀', '😀'],
  ],
  [
    ['never opened', '</think>Yes'],
    ['never opened', 'Yes', 'Yes'],
  ],
])('shows %j as %j', (deltas, shown) => {
  expect(glimpsesOf(deltas)).toEqual(shown);
});

test('however a reply is cut, its text only grows, and nothing hidden shows', () => {
  const piece = fc.constantFrom(
    ...['word', ' ', '\n\n', '1 < 2', '<b>', '😀', '[a](b)', '{"a": [1]}', '{name}'],
    '<think>HIDDEN {"a": "<artifact</think>',
    '<Reasoning>HIDDEN</reasoning>',
    '<artifact name="HIDDEN > x" type="report">HIDDEN <think></artifact>',
    "<artifact\n type='json_data' name='HIDDEN'>{\"HIDDEN\": [1]}</artifact>",
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const property = fc.property(fc.array(piece, { maxLength: 12 }), sizes, (pieces, lengths) => {
    const whole = pieces.join('');
    const deltas = [];
    for (let at = 0; at < whole.length; at += deltas.at(-1).length) {
      deltas.push(whole.slice(at, at + lengths[deltas.length % lengths.length]));
    }
    const glimpses = glimpsesOf(deltas);
    const final = splitReply(whole).text.trim();
    expect(glimpses.filter((text, at) => !(glimpses[at + 1] ?? final).startsWith(text))).toEqual(
      [],
    );
    expect(glimpses.at(-1)).toBe(final);
    expect(final).not.toMatch(/HIDDEN|artifact|think/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a long reply is looked at far less often than it grows', () => {
  expect(glimpsesOf(Array(20_000).fill('word ')).length).toBeLessThan(2500);
});
