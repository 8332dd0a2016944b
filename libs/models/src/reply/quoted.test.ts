import { splitReply } from './split.js';

test.each([
  'Do not pay it. The mail ends in `</think>` for some reason.',
  'It has `a <think>` with no closing tag. Remove line 4.',
  'Mail mentions <think> tags. Do not pay.',
  'Do not pay: it ends in </think>. That is odd.',
  'It says "</think>" twice.',
  'The XML has <reasoning>price too high</reasoning> in it.',
  'Write `<artifact name="A" type="report">` to begin one.',
])('a tag that is only spoken of stays: %s', (reply) => {
  expect(splitReply(reply)).toMatchObject({ text: reply, artifacts: [] });
});

test.each([
  ['The mail has `</think>` in it, so no.\n</think>\nNo.', '\nNo.'],
  ['I use `a`, so it is due </think>\nPay.', '\nPay.'],
  ['See <reasoning>{"total": 1}</reasoning> above.', 'See  above.'],
  ['Well <think> the total is low </think> yes', 'Well  yes'],
  ['Do not pay this <think> maybe I am wrong</think> Thanks.', 'Do not pay this  Thanks.'],
  ['A stray ` here.</think>```json\n{}\n```', '```json\n{}\n```'],
  [`\`${'long '.repeat(50)}\` so.</think>Use \`a\`.`, 'Use `a`.'],
])('a real thought beside it still goes: %j', (reply, text) => {
  expect(splitReply(reply).text).toBe(text);
});
