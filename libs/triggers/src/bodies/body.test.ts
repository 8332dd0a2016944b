import fc from 'fast-check';
import { Refusal } from '#platform/errors';
import { webhookPayload } from '../webhook/payload.js';
import { readPostedBody } from './body.js';

const FORM = 'application/x-www-form-urlencoded';
const SEEDED = { seed: 2027, numRuns: 300 };

const read = (body, type) =>
  readPostedBody({ body: Buffer.from(body), headers: { 'content-type': type } });
const readPayload = async (body, type) => webhookPayload((await read(body, type)).fields, []);

async function readAsMultipart(form) {
  const encoded = new Response(form);
  return read(await encoded.arrayBuffer(), encoded.headers.get('content-type'));
}

test.each([
  ['name=Zo%C3%AB&tags=a&tags=b', FORM, { name: 'Zoë', tags: ['a', 'b'] }],
  ['a=M%FCller', `${FORM}; charset=ISO-8859-1`, { a: 'Müller' }],
  ['a=Zo%C3%AB+5%', `${FORM}; charset=ISO-8859-1`, { a: 'Zoë 5%' }],
  ['a=%80+5', FORM, { a: '€ 5' }],
  ['', 'application/json', {}],
  ['{"a":1}', 'text/plain', { a: 1 }],
  ['{"a":1}', FORM, { a: 1 }],
  ['\uFEFF{"a":1}', 'application/json', { a: 1 }],
  ['{"a":1}', 'application/vnd.api+json; charset=UTF-8', { a: 1 }],
  ['[1,2]', undefined, { items: [1, 2] }],
  ['[urgent] pay', 'text/plain', { body: '[urgent] pay' }],
  ['{"source":"shop"}', undefined, { original_source: 'shop' }],
  ['{"id":9007199254740993}', undefined, { id: '9007199254740993' }],
  ['note=a%00b', FORM, { note: 'a\uFFFDb' }],
])('%j as %s', async (body, contentType, expected) => {
  expect(await readPayload(body, contentType)).toEqual({ source: 'webhook', ...expected });
});

test.each([
  ['UTF-16', Buffer.from('\uFEFF{"name":"Zoë"}', 'utf16le')],
  ['UTF-16, big-endian', Buffer.from('\uFEFF{"name":"Zoë"}', 'utf16le').swap16()],
  ['windows-1252', Buffer.from('{"name":"Zoë"}', 'latin1')],
])('JSON in %s gives the same text', async (_charset, body) => {
  expect((await readPayload(body, 'application/json')).name).toBe('Zoë');
});

test.each([
  ['application/pdf', '%PDF-1.7 plain'],
  [FORM, '%PDF-1.7 posted by curl'],
  [undefined, [0xff, 0x00, 0x81]],
  ['application/octet-stream', [0x81, 0x82]],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', [0x50, 0x4b, 3, 4]],
])('a file sent as %s keeps its bytes', async (type, bytes) => {
  expect(await read(bytes, type)).toMatchObject({
    fields: {},
    files: [{ content: Buffer.from(bytes) }],
  });
});

test('encoded files are decoded as senders really write them', async () => {
  const encodedContextFiles = [
    { data: 'data:text/plain;base64,SGVs\r\nbG8=', fileName: '../a/note', fileExtension: 'txt' },
    { data: 'SGVsbG8', mimeType: 'Text/Plain; charset=utf-8\r\nX: y' },
  ];
  const content = Buffer.from('Hello');
  expect(await read(JSON.stringify({ encodedContextFiles, a: 1 }))).toEqual({
    fields: { a: 1 },
    files: [
      { filename: 'note.txt', contentType: 'application/octet-stream', content },
      { filename: 'file-2', contentType: 'text/plain', content },
    ],
  });
});

test.each([[[{ data: 'no base64!' }]], [[{}]], ['text'], [Array(201).fill({ data: '' })]])(
  'encoded files that cannot be read are refused (%#)',
  async (encodedContextFiles) => {
    await expect(read(JSON.stringify({ encodedContextFiles }))).rejects.toMatchObject({
      status: 400,
    });
  },
);

test('a field named __proto__ is data', async () => {
  expect(Object.entries(await readPayload('__proto__=x', FORM))).toContainEqual(['__proto__', 'x']);
});

test('any JSON comes through unchanged, whatever it is labelled', async () => {
  const value = fc.dictionary(fc.string(), fc.oneof(fc.string(), fc.integer(), fc.boolean()));
  const label = fc.constantFrom('application/json', 'text/plain', FORM, undefined);
  await fc.assert(
    fc.asyncProperty(value, label, async (data, contentType) => {
      const payload = await readPayload(JSON.stringify({ data }), contentType);
      expect(JSON.stringify(payload.data)).toBe(JSON.stringify(data));
    }),
    SEEDED,
  );
});

test('any text and any file come through a multipart body unchanged', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme' }), fc.uint8Array(), async (text, bytes) => {
      const form = new FormData();
      form.append('größe', text);
      form.append('scan', new Blob([bytes]), 'Prüfung.bin');
      expect(await readAsMultipart(form)).toMatchObject({
        fields: { größe: text },
        files: [{ field: 'scan', filename: 'Prüfung.bin', content: Buffer.from(bytes) }],
      });
    }),
    { ...SEEDED, numRuns: 50 },
  );
});

test('any bytes give a payload without NUL, or a 400', async () => {
  const part = '--b\r\nContent-Disposition: form-data; name="a"';
  const start = fc.constantFrom(
    '',
    '{"a":"',
    '[',
    'a=',
    `${part}\r\n\r\n`,
    `${part}; filename="f"\r\n\r\n`,
  );
  const label = fc.constantFrom(
    'application/json',
    'text/plain; charset=utf-16',
    'multipart/form-data; boundary=b',
    'multipart/mixed',
    FORM,
    undefined,
  );
  const outcomeOf = (body, contentType) =>
    readPayload(body, contentType).then(
      (payload) => (/(?<!\\)\\u0000/.test(JSON.stringify(payload)) ? 'NUL' : 'read'),
      (error) => (error instanceof Refusal ? error.status : error),
    );
  await fc.assert(
    fc.asyncProperty(start, fc.uint8Array(), label, async (text, bytes, contentType) => {
      const body = Buffer.concat([Buffer.from(text), bytes]);
      expect(['read', 400]).toContain(await outcomeOf(body, contentType));
    }),
    SEEDED,
  );
});
