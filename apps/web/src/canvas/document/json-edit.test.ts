import fc from 'fast-check';
import {
  withItemAdded,
  withItemsAdded,
  withItemsSwapped,
  withoutItems,
  withKeyRenamed,
  withValue,
} from './json-edit.js';
import { print, Verbatim } from './json-print.js';
import { parse } from './json-tree.js';

const SEEDED = { seed: 2027, numRuns: 400 };

const key = fc.constantFrom('a', 'b', 'c d', 'é"', 'constructor');
const { value: json } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, 1.5, 'x, // y', ']'),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const gaps = fc.infiniteStream(
  fc.constantFrom('', '', ' ', '\n  ', '\n', ' // note, ]\n', '/* note } */'),
);

/** With white space, comments and trailing commas wherever they may stand. */
function scribble(value, stream) {
  const gap = () => stream.next().value;
  if (typeof value !== 'object' || value === null) {
    return JSON.stringify(value);
  }
  const isList = Array.isArray(value);
  const entries = Object.entries(value).map(
    ([name, item]) =>
      gap() + (isList ? '' : `${JSON.stringify(name)}:${gap()}`) + scribble(item, stream) + gap(),
  );
  const trailing = entries.length > 0 && gap() === ' ' ? ',' : '';
  return (isList ? '[' : '{') + entries.join(',') + trailing + gap() + (isList ? ']' : '}');
}

function containersIn(value, path = []) {
  if (typeof value !== 'object' || value === null) {
    return [];
  }
  const keys = Array.isArray(value) ? value.map((_item, index) => index) : Object.keys(value);
  return [
    { path, value, keys },
    ...keys.flatMap((one) => containersIn(value[one], [...path, one])),
  ];
}

test('setting, adding and removing at any place gives the value that it should, in any layout', () => {
  const edit = fc.record({
    at: fc.nat(),
    entry: fc.nat(),
    key,
    value: fc.option(json, { nil: undefined, freq: 2 }),
  });
  fc.assert(
    fc.property(
      json,
      gaps,
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      (start, stream, edits) => {
        const model = JSON.parse(JSON.stringify({ a: start }));
        let text = scribble(model, stream);
        for (const { at, entry, key: newKey, value } of edits) {
          const containers = containersIn(model);
          const { path, value: parent, keys } = containers[at % containers.length];
          const place =
            keys[entry % (keys.length + 1)] ?? (Array.isArray(parent) ? parent.length : newKey);
          text = withValue(text, [...path, place], value);
          if (value !== undefined) {
            parent[place] = JSON.parse(JSON.stringify(value));
          } else if (Array.isArray(parent)) {
            parent.splice(place, 1);
          } else {
            delete parent[place];
          }
          expect(JSON.stringify(parse(text))).toBe(JSON.stringify(model));
        }
      },
    ),
    SEEDED,
  );
});

test('many items are added to a list, or removed from it, as they would be one by one', () => {
  const list = fc.array(json, { maxLength: 5 });
  fc.assert(
    fc.property(list, gaps, list, fc.subarray([0, 1, 2, 3, 4]), (items, stream, more, gone) => {
      const text = scribble({ a: items }, stream);
      const added = more.map((item) => new Verbatim(print(item)));
      const itemsIn = (edited) => JSON.stringify(parse(edited).a);

      expect(itemsIn(withItemsAdded(text, ['a'], added))).toBe(JSON.stringify([...items, ...more]));
      expect(itemsIn(withoutItems(text, ['a'], gone))).toBe(
        JSON.stringify(items.filter((_item, index) => !gone.includes(index))),
      );
    }),
    SEEDED,
  );
});

test('what is printed reads back as it was', () => {
  fc.assert(
    fc.property(json, (value) => JSON.stringify(parse(print(value))) === JSON.stringify(value)),
    SEEDED,
  );
});

test('comments and digits beside an edit stay where they are', () => {
  const text = `{
  // The limit
  "limit": 1.50,
  "old": true,
  // The account
  "account": 9007199254740993 // exact
}`;
  expect(withValue(withValue(text, ['old'], undefined), ['tags', 0], 'new')).toBe(`{
  // The limit
  "limit": 1.50,
  // The account
  "account": 9007199254740993, // exact
  "tags": ["new"]
}`);
  expect(parse(text).account).toBe('9007199254740993');
  expect(withKeyRenamed(text, [], 'limit', 'cap')).toBe(text.replace('"limit"', '"cap"'));
  expect(withItemsSwapped('[1.0, /* a */ [2.0]]', [], 0, 1)).toBe('[[2.0], /* a */ 1.0]');
});

test('of two equal keys the later is changed and both are removed, and broken text is left alone', () => {
  expect(withValue('{ "a": 1, "a": 2 }', ['a'], 3)).toBe('{ "a": 1, "a": 3 }');
  expect(withValue('{ "a": 1, "a": 2 }', ['a'], undefined)).toBe('{}');
  expect(withItemAdded('{ "a": [', ['a'], 1)).toBe('{ "a": [');
});
