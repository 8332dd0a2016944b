import fc from 'fast-check';
import { sizeOf } from './messages.js';
import { shorten } from './shorten.js';

const text = (words) => ({ type: 'text', text: words });
const called = (round, result, id = `call_${round}`) => ({
  type: 'tool_call',
  tool_call: { id, name: 'vendors', arguments: {}, round, status: 'done', result, cut: false },
});
const contentsOf = ({ messages }) => messages.map(({ content }) => content);

test('cuts old results before it leaves out a turn', () => {
  const earlier = [{ message: 'First', parts: [called(1, 'x'.repeat(9000)), text('Nine')] }];
  const current = { message: 'Second', parts: [] };
  expect(shorten(earlier, current, 20_000).isCut).toBe(false);
  expect(contentsOf(shorten(earlier, current, 3000))).toEqual([
    'First',
    '',
    expect.stringMatching(/was cut[^]*<untrusted-\w+>[^]*<\/untrusted-\w+>$/),
    'Nine',
    'Second',
  ]);
  expect(contentsOf(shorten(earlier, current, 300))).toEqual(['Second']);
});

test('keeps both ends of a message that is too long by itself', () => {
  const message = `Read this: ${'x'.repeat(9000)} What is it?`;
  const [kept] = contentsOf(shorten([], { message, parts: [] }, 2000));
  expect(kept).toMatch(/^Read this: x+\n… \(\d+ characters were cut\) …\nx+ What is it\?$/);
});

test('whatever the room: it fits, keeps the latest turns, and pairs calls with results', () => {
  const words = fc.integer({ min: 1, max: 4000 }).map((length) => 'é"'.repeat(length));
  const partsOf = (rounds) =>
    rounds.flatMap((results, at) => results.map((one, n) => called(at + 1, one, `${at}.${n}`)));
  const rounds = fc.array(fc.array(words, { minLength: 1, maxLength: 2 }), { maxLength: 2 });
  const turn = fc.record({ message: words, rounds, answer: fc.option(words) });
  const turns = fc.array(turn, { minLength: 1, maxLength: 8 });

  const property = fc.property(turns, fc.integer({ min: 6000, max: 150_000 }), (all, room) => {
    const earlier = all.map(({ message, rounds, answer }, at) => ({
      message: `${at} ${message}`,
      parts: [...partsOf(rounds), ...(answer && at < all.length - 1 ? [text(answer)] : [])],
    }));
    const current = earlier.pop();
    const { messages, isCut } = shorten(earlier, current, room);

    expect(sizeOf(messages)).toBeLessThanOrEqual(room);
    expect(isCut).toBe(sizeOf(shorten(earlier, current, 1e9).messages) > room);
    const kept = messages.filter(({ role }) => role === 'user').map((one) => parseInt(one.content));
    expect(kept).toEqual([...all.keys()].slice(-kept.length));
    expect(messages.map(({ role }) => role[0]).join('')).toMatch(/^(u(at+)*a)*u(at+)*$/);
    const asked = messages.flatMap(({ toolCalls = [] }) => toolCalls.map(({ id }) => id));
    expect(messages.flatMap(({ callId }) => callId ?? [])).toEqual(asked);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
