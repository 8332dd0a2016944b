import { MAX_PASSAGE_CHARACTERS, passagesOf } from './passages.js';

const cut = (text) => passagesOf({ path: 'docs/a.md', text });

test('cuts at headings, but not at a comment in code', () => {
  const text = 'Intro\r\n# A\n### B\n```sh\n# comment\n```\n## C\nSee\n# D\n\nEnd';
  expect(cut(text).map((passage) => [passage.heading, passage.text])).toEqual([
    ['', 'Intro'],
    ['A > B', '```sh\n# comment\n```'],
    ['A > C', 'See'],
    ['D', 'End'],
  ]);
});

test.each(['word ', 'A paragraph.\n\n', 'x'])('loses nothing of a long run of %j', (piece) => {
  const texts = cut(piece.repeat(5000)).map(({ text }) => text);
  expect(Math.max(...texts.map(({ length }) => length))).toBeLessThanOrEqual(
    MAX_PASSAGE_CHARACTERS,
  );
  expect(texts.join('').replace(/\s/g, '')).toBe(piece.repeat(5000).replace(/\s/g, ''));
});
