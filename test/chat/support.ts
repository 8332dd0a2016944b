import pg from 'pg';
import { runningPostgresUrl } from '#cli/embedded/postgres';
import { bundleDoing } from '../support/bundles.js';
import { callingTools } from '../support/outside.js';
import { eventually } from '../support/waiting.js';

export const VENDORS = {
  name: 'Vendors',
  description: 'Finds vendors',
  parameters: [{ name: 'id', type: 'string' }],
  source: {
    type: 'data_store',
    config: { key_prefix: 'vendor:', single_key_template: 'vendor:{{id}}' },
  },
};

export function chatBundle({ plugin, files, action = null } = {}) {
  return bundleDoing(action, {
    plugin,
    files: {
      'skills/buyer.json': {
        name: 'Buying desk',
        description: 'Knows the vendors and the rules for buying.',
        system_prompt: 'You know our vendors.',
      },
      'tools/vendors.json': VENDORS,
      ...files,
    },
  });
}

/** Installs the bundle with one vendor in its store. `path` starts a chat. */
export async function installChat(company, files = chatBundle(), options = {}) {
  const { vendor = { name: 'Tern Timber', owed: 1200 }, ...request } = options;
  const automation = await company.install(files, request);
  const at = `/installations/${automation.installation.id}`;
  await company.admin.ok('PUT', `${at}/store`, { entries: [{ key: 'vendor:V1', value: vendor }] });
  return { ...automation, at, path: `${at}/skills/buyer/chats` };
}

/** Has the model give these replies one after another. A function is called with the request. */
export function script(model, ...replies) {
  model.requests.length = 0;
  model.answer = (_prompt, request) => {
    const reply = replies.shift() ?? { status: 418 };
    return typeof reply === 'function' ? reply(request) : reply;
  };
}

export function sentTo(model) {
  return model.requests.at(-1).json;
}

export function callsIn({ parts }) {
  return parts.filter(({ type }) => type === 'tool_call').map((part) => part.tool_call);
}

/** A promise that the test resolves with `open`. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign(opened, { open });
}

/** Posts for a stream, whose `events` fill as they come. */
export async function openStream(person, path, body) {
  const hangUp = new AbortController();
  const response = await fetch(`${person.serverUrl}/api/v1${path}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${person.key}`, accept: 'text/event-stream' },
    body: JSON.stringify(body),
    signal: hangUp.signal,
  });
  const events = [];
  async function read() {
    let rest = '';
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + text).split('\n');
      rest = lines.pop();
      const data = lines.filter((line) => line.startsWith('data: '));
      events.push(...data.map((line) => JSON.parse(line.slice('data: '.length))));
    }
  }
  read().catch(() => undefined);
  return {
    response,
    events,
    hangUp: () => hangUp.abort(),
    next: (type) => eventually(`a "${type}" event`, () => events.find((one) => one.type === type)),
    texts: () => events.filter(({ type }) => type === 'text').map(({ text }) => text),
  };
}

/** For what only time, a crash or another process would do to the rows. */
export async function runSql(server, text, values) {
  const client = new pg.Client(await runningPostgresUrl(server.dataDir));
  await client.connect();
  try {
    await client.query("SET search_path = countersign; SET countersign.system = 'on'");
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export const LOOK_UP = callingTools(['vendors', { id: 'V1' }]);

export const ask = (person, path, message = 'What do we owe V1?') =>
  person.ok('POST', path, { message });
export const turnsOf = async (person, id) => (await person.ok('GET', `/chats/${id}`)).turns;
export const toolNames = (model) => sentTo(model).tools.map((tool) => tool.function.name);

export async function keyOf(server, { id }, scopes) {
  const body = { name: 'Narrow', scopes };
  const { key } = await server.operator.ok('POST', `/users/${id}/api-keys`, body);
  return server.as(key);
}
