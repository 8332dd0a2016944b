import { crc32, gzipSync } from 'node:zlib';
import { LastingFault, PassingFault } from '#platform/errors';
import { HttpClient } from '#platform/http/client';
import { startLoopbackServer } from '#platform/http/testing/loopback-server';
import { InputTooLong, ModelClient } from '../client.js';
import { call, protocols, tool } from '../providers/testing/protocols.js';

const KEY = 'key-of-the-test';
const http = new HttpClient(['127.0.0.1']);
let server;
let respond;

beforeEach(async () => {
  server = await startLoopbackServer((request, response) => respond(response, request));
});
afterEach(() => server.close());
afterAll(() => http.close());

const event = (data) => `data: ${JSON.stringify(data)}\n\n`;
const chunk = (delta, finish_reason) => event({ choices: [{ index: 0, delta, finish_reason }] });
const DONE = 'data: [DONE]\n\n';

/** A message of AWS's binary event stream. */
function frame(type, payload) {
  const header = (name, value) =>
    Buffer.from([name.length, ...Buffer.from(name), 7, 0, value.length, ...Buffer.from(value)]);
  const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const checked = (...parts) => Buffer.concat([...parts, word(crc32(Buffer.concat(parts)))]);
  const headers = Buffer.concat([header(':message-type', 'event'), header(':event-type', type)]);
  const body = Buffer.from(JSON.stringify(payload));
  const prelude = checked(word(headers.length + body.length + 16), word(headers.length));
  return checked(prelude, headers, body);
}

const calling = (more) => chunk({ tool_calls: [{ index: 0, ...more }] });
const chatChunks = [
  [chunk({ role: 'assistant', content: '1' })],
  [
    chunk({ content: '2' }),
    calling({ id: call.id, type: 'function', function: { name: call.name, arguments: '{"id"' } }),
    calling({ function: { arguments: ':7}' } }),
    chunk({}, 'tool_calls'),
    event({ choices: [], usage: { prompt_tokens: 7, completion_tokens: 2 } }),
    DONE,
  ],
];
const block = (type, index, more) => event({ type: `content_block_${type}`, index, ...more });
const toolUse = { type: 'tool_use', id: call.id, name: call.name, input: {} };

/** For each provider: up to the first word, and the rest. */
const STREAMS = {
  'openai-compatible': chatChunks,
  openai: chatChunks,
  anthropic: [
    [
      event({ type: 'message_start', message: { id: 'msg_1', usage: { input_tokens: 7 } } }),
      block('start', 0, { content_block: { type: 'text', text: '' } }),
      block('delta', 0, { delta: { type: 'text_delta', text: '1' } }),
    ],
    [
      block('delta', 0, { delta: { type: 'text_delta', text: '2' } }),
      block('stop', 0),
      block('start', 1, { content_block: toolUse }),
      block('delta', 1, { delta: { type: 'input_json_delta', partial_json: '{"id":7}' } }),
      block('stop', 1),
      event({
        type: 'message_delta',
        delta: { stop_reason: 'tool_use' },
        usage: { output_tokens: 2 },
      }),
      event({ type: 'message_stop' }),
    ],
  ],
  bedrock: [
    [frame('contentBlockDelta', { contentBlockIndex: 0, delta: { text: '1' } })],
    [
      frame('contentBlockDelta', { contentBlockIndex: 0, delta: { text: '2' } }),
      frame('contentBlockStop', { contentBlockIndex: 0 }),
      frame('contentBlockStart', {
        contentBlockIndex: 1,
        start: { toolUse: { toolUseId: call.id, name: call.name } },
      }),
      frame('contentBlockDelta', {
        contentBlockIndex: 1,
        delta: { toolUse: { input: '{"id":7}' } },
      }),
      frame('contentBlockStop', { contentBlockIndex: 1 }),
      frame('messageStop', { stopReason: 'tool_use' }),
      frame('metadata', { usage: { inputTokens: 7, outputTokens: 2, totalTokens: 9 } }),
    ],
  ],
};

const bytesOf = (pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));

/** The completion, or the fault. */
function ask(provider, { own, onText = () => undefined, signal } = {}) {
  const url = server.url + protocols[provider].base;
  return new ModelClient({ provider, name: 'small', url, key: KEY }, own)
    .complete({
      system: '',
      messages: [{ role: 'user', content: 'How much?' }],
      tools: [tool],
      signal,
      onDelta: ({ text, isText }) => isText && text !== '' && onText(text),
    })
    .catch((error) => error);
}

describe.each(Object.entries(STREAMS))('%s', (provider, [beginning, rest]) => {
  test.each([
    ['the operator', undefined],
    ['a company', { label: 'ours', http }],
  ])("gives %s's first word before the rest is sent", async (_name, own) => {
    const texts = [];
    let open;
    respond = (response) => (open = response).write(bytesOf(beginning));
    const onText = (text) => texts.push(text) === 1 && open.end(bytesOf(rest));
    expect(await ask(provider, { own, onText })).toEqual({
      text: '12',
      toolCalls: [call],
      truncated: false,
      inputTokens: 7,
      outputTokens: 2,
    });
    expect(texts).toEqual(['1', '2']);
  });

  test('reads an answer that comes whole, without asking again', async () => {
    const { reply, reasons } = protocols[provider];
    respond = (response) => response.end(JSON.stringify(reply(reasons.done)));
    expect(await ask(provider)).toMatchObject({ text: '12', inputTokens: 7 });
    expect(server.requests).toHaveLength(1);
  });

  test.each(['end', 'destroy'])('takes an early %s of the stream as passing', async (how) => {
    let open;
    respond = (response) => (open = response).write(bytesOf(beginning));
    expect(await ask(provider, { onText: () => open[how]() })).toBeInstanceOf(PassingFault);
  });

  test("rejects with the caller's reason when it is stopped", async () => {
    const stop = new AbortController();
    const reason = new Error('stopped');
    respond = (response) => response.write(bytesOf(beginning));
    const onText = () => stop.abort(reason);
    expect(await ask(provider, { onText, signal: stop.signal })).toBe(reason);
  });
});

describe.each(['openai-compatible', 'openai'])('an odd server behind %s', (provider) => {
  const whole = JSON.stringify(protocols.openai.reply('stop'));
  const stream = chunk({ content: '12' }, 'stop') + DONE;

  test.each([
    [400, 'Unknown field: stream_options', 'stream_options', true],
    [400, 'No.', 'stream', undefined],
    [500, 'Streaming is not supported', 'stream', undefined],
  ])('may answer %d "%s"', async (status, words, refused, streamsThen) => {
    respond = (response, { body }) => {
      const sent = JSON.parse(body);
      return sent[refused]
        ? response.writeHead(status).end(words)
        : response.end(sent.stream ? stream : whole);
    };
    expect(await ask(provider)).toMatchObject({ text: '12' });
    expect(server.requests.map(({ body }) => JSON.parse(body).stream)).toEqual([true, streamsThen]);
  });

  test('may leave out the finish reason, or compress its stream', async () => {
    const packed = gzipSync(chunk({ content: '12' }) + DONE);
    respond = (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(packed);
    expect(await ask(provider, { own: { label: 'ours', http } })).toMatchObject({ text: '12' });
  });

  test.each([
    [event({ error: { message: `Overloaded, ${KEY}` } }), PassingFault, /Overloaded/],
    [event({ error: { message: 'maximum context length is 8' } }), InputTooLong, /too long/],
    ['<html>', LastingFault, /did not answer with a chat completion/],
    ['', LastingFault, /did not answer with a chat completion/],
  ])('fails with %j', async (body, kind, words) => {
    respond = (response) => response.end(body);
    const fault = await ask(provider);
    expect(fault).toBeInstanceOf(kind);
    expect(fault.message).toMatch(words);
    expect(fault.message).not.toContain(KEY);
  });
});

describe('a server that is only nearly compatible', () => {
  const answerTo = (body) => {
    respond = (response) => response.end(body);
    return ask('openai-compatible');
  };
  const usage = { prompt_tokens: 7, completion_tokens: 2 };

  test.each([{ usage }, { usage, choices: null }])('may send %j, and pings', async (last) => {
    const body = event({ type: 'ping' }) + chunk({ content: 'é' }, 'length') + event(last) + DONE;
    expect(await answerTo(body.replaceAll('\n', '\r\n'))).toMatchObject({
      text: 'é',
      truncated: true,
      inputTokens: 7,
    });
  });

  test('may give arguments as an object, or begin with none', async () => {
    const asObject = { id: call.id, function: { name: call.name, arguments: { id: 7 } } };
    const opened = { id: call.id, function: { name: call.name, arguments: '{}' } };
    const end = chunk({}, 'tool_calls') + DONE;
    for (const body of [
      calling(asObject) + end,
      calling(opened) + calling({ function: { arguments: '{"id":7}' } }) + end,
      JSON.stringify({ choices: [{ message: { tool_calls: [asObject] } }] }),
    ]) {
      expect((await answerTo(body)).toolCalls).toEqual([call]);
    }
  });

  test('has broken off where it sends anything else without choices', async () => {
    const body = chunk({ content: 'Pay it, unless' }) + event({ detail: 'out of memory' }) + DONE;
    expect(await answerTo(body)).toBeInstanceOf(PassingFault);
  });

  test('has not finished just because it sends an empty reason', async () => {
    expect(await answerTo(chunk({ content: 'Do not' }, ''))).toBeInstanceOf(PassingFault);
  });

  test('is understood when it says that its model takes no tools', async () => {
    respond = (response) => response.writeHead(400).end('{"error":"tiny does not support tools"}');
    expect((await ask('openai-compatible')).message).toMatch(
      /^This needs a model that can call tools/,
    );
  });
});
