import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

/**
 * An outside HTTP service on loopback. `respond(request)` gives `{status, headers, body}`, may
 * be async, and can be replaced at any time. `requests` holds all that came. A body may be an async
 * iterable of texts, and a request's `isClosed` says whether its caller is gone.
 */
export async function startHttpService(respond = () => ({}), port = 0) {
  const service = { requests: [], respond };
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) {
      return;
    }
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body, json: jsonIn(body) };
    service.requests.push(request);
    response.once('close', () => Object.defineProperty(request, 'isClosed', { value: true }));
    const answer = { status: 200, body: { ok: true }, ...(await service.respond(request)) };
    response.writeHead(answer.status, { 'content-type': 'application/json', ...answer.headers });
    if (answer.body?.[Symbol.asyncIterator]) {
      await pipeline(answer.body, response).catch(() => undefined);
      return;
    }
    response.end(typeof answer.body === 'string' ? answer.body : JSON.stringify(answer.body));
  });
  await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
  return Object.assign(service, {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

/**
 * An OpenAI-compatible model. `answer(prompt, request)` gives the reply's text, or an HTTP
 * answer such as `{status: 500}`, and can be replaced. `settings` points a server at it.
 */
export async function startModel(answer = () => '{}', port = 0) {
  const model = await startHttpService(async (request) => {
    const reply = await model.answer(promptOf(request), request);
    return typeof reply === 'string' ? { body: completion(reply) } : reply;
  }, port);
  const settings = { COUNTERSIGN_MODEL: 'stand-in', COUNTERSIGN_MODEL_URL: `${model.url}/v1` };
  return Object.assign(model, { answer, settings });
}

export function promptOf(request) {
  return request.json.messages.map(({ content }) => content).join('\n');
}

/** A reply that calls tools, given as `[name, arguments]`. */
export function callingTools(...calls) {
  const body = completion(null, 'tool_calls');
  body.choices[0].message.tool_calls = calls.map(([name, args], index) => ({
    id: `call_${index}`,
    type: 'function',
    function: { name, arguments: JSON.stringify(args) },
  }));
  return { body };
}

/** A reply as a stream. A text is sent as a delta, a promise is waited for, and an error breaks it off. */
export function streaming(pieces, finishReason = 'stop') {
  const event = (chunk) => `data: ${JSON.stringify(chunk)}\n\n`;
  async function* body() {
    for (const piece of pieces) {
      const content = await piece;
      if (content instanceof Error) {
        throw content;
      }
      yield event({ choices: [{ index: 0, delta: { content } }] });
    }
    yield event({ choices: [{ index: 0, delta: {}, finish_reason: finishReason }] });
    yield event({ choices: [], usage: completion('').usage });
    yield 'data: [DONE]\n\n';
  }
  return { headers: { 'content-type': 'text/event-stream' }, body: body() };
}

export function completion(content, finishReason = 'stop') {
  return {
    id: 'chatcmpl-1',
    object: 'chat.completion',
    created: 0,
    model: 'stand-in',
    choices: [{ index: 0, message: { role: 'assistant', content }, finish_reason: finishReason }],
    usage: { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 },
  };
}

function jsonIn(body) {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
