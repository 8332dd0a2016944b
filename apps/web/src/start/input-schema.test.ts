import { fieldsOf, inputOf, sampleOf } from './input-schema.js';

const schema = {
  type: 'object',
  required: ['vendor_name', 'tags'],
  properties: {
    vendor_name: { type: 'string' },
    amount: { type: ['number', 'null'] },
    urgent: { type: 'boolean', default: false },
    level: { enum: [1, 2] },
    tags: { type: 'array', items: { type: 'string' } },
    address: { properties: { mail: { type: 'string', format: 'email' } } },
  },
};
const fields = fieldsOf(schema);

test('what is typed gets the type that the schema asks for', () => {
  const typed = { vendor_name: ' 007 ', amount: '0', level: '2', tags: 'a\n\n b', address: '{}' };
  expect(inputOf(fields, typed)).toEqual({
    vendor_name: '007',
    amount: 0,
    urgent: false,
    level: 2,
    tags: ['a', 'b'],
    address: {},
  });
});

test('an empty field is left out, and never becomes zero', () => {
  expect(inputOf(fields, { amount: '', urgent: '' })).toEqual({ tags: [] });
});

test.each([
  ['a lamp', 'a lamp'],
  ['007', '007'],
  ['12345678901234567890', '12345678901234567890'],
  ['12.5', 12.5],
  ['"12"', '12'],
  ['[true]', [true]],
  [undefined, '42'],
])('a field with no type reads %s as %j', (what, expected) => {
  const untyped = fieldsOf({ properties: { what: { default: '42' } } });
  expect(inputOf(untyped, { what })).toEqual({ what: expected });
});

test('broken JSON names its field', () => {
  expect(() => inputOf(fields, { address: '{' })).toThrow('“Address” is not valid JSON.');
});

test('a sample has the shape of the schema', () => {
  expect(sampleOf(schema)).toEqual({
    vendor_name: 'test',
    amount: 1,
    urgent: false,
    level: 1,
    tags: ['test'],
    address: { mail: 'someone@example.com' },
  });
});
