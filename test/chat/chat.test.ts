import { send } from '../support/api.js';
import { askFinance, exampleBundle } from '../support/bundles.js';
import { Company } from '../support/company.js';
import { longTest } from '../support/long.js';
import { callingTools, completion, promptOf, streaming } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import {
  callsIn,
  chatBundle,
  gate,
  installChat,
  openStream,
  runSql,
  script,
  sentTo,
} from './support.js';

const stage = useStage();
const LOOK_UP = callingTools(['vendors', { id: 'V1' }]);
const TOO_LONG = { status: 400, body: { error: { code: 'context_length_exceeded' } } };

const ask = (person, path, message = 'What do we owe V1?') => person.ok('POST', path, { message });
const turnsOf = async (person, id) => (await person.ok('GET', `/chats/${id}`)).turns;
const toolNames = () => sentTo(stage.model).tools.map((tool) => tool.function.name);
const tokensUsed = async ({ admin, id }) => (await admin.ok('GET', `/companies/${id}/tokens`)).used;

async function keyOf({ id }, scopes) {
  const body = { name: 'Narrow', scopes };
  const { key } = await stage.server.operator.ok('POST', `/users/${id}/api-keys`, body);
  return stage.server.as(key);
}

describe('a conversation', () => {
  test('answers from a data tool, and goes on by either route', async () => {
    const { company, model } = stage;
    const { finance } = company;
    const { path, installation } = await installChat(company);
    expect(await finance.ok('GET', '/skills')).toMatchObject({
      has_model: true,
      items: [{ installation_id: installation.id, slug: 'buyer', name: 'Buying desk' }],
    });

    script(model, LOOK_UP, '<think>Easy.</think>You owe 1,200.', 'Second.', 'Third.');
    const { status, body } = await finance.post(path, { message: 'What do we owe V1?' });
    expect([status, body.status, body.reply]).toEqual([201, 'answered', 'You owe 1,200.']);
    expect(callsIn(body)).toMatchObject([{ name: 'vendors', result: { owed: 1200 } }]);
    expect(toolNames()).toEqual(['vendors']);
    expect(sentTo(model).stream).toBeUndefined();
    expect(sentTo(model).messages[0].content).toMatch(/^You know our vendors\./);
    expect(sentTo(model).messages.at(-1).content).toMatch(/<untrusted-\w+>[^]*Tern Timber/);

    await ask(finance, `/chats/${body.id}/messages`, 'And then?');
    const third = await finance.ok('POST', path, { message: 'Thanks', chat_id: body.id });
    expect(third).toMatchObject({ id: body.id, reply: 'Third.', shortened: false });
    expect(sentTo(model).messages.map(({ role }) => role)).toEqual(
      'system user assistant tool assistant user assistant user'.split(' '),
    );
    expect(await finance.all('/chats')).toMatchObject([{ title: 'What do we owe V1?' }]);
    const latest = await finance.ok('GET', `/chats/${body.id}?limit=2`);
    expect(latest.turns.map(({ reply }) => reply)).toEqual(['Second.', 'Third.']);
    const earlier = await finance.ok('GET', `/chats/${body.id}?cursor=${latest.next_cursor}`);
    expect(earlier.turns).toMatchObject([{ reply: 'You owe 1,200.' }]);
    expect(await tokensUsed(company)).toBe(60);

    for (const message of ['  ', 'x'.repeat(100_001)]) {
      expect((await finance.post(path, { message })).status).toBe(422);
    }
    await finance.ok('DELETE', `/chats/${body.id}`);
    expect(await finance.all('/chats')).toEqual([]);
  });

  test("is one person's", async () => {
    const { company, model, server } = stage;
    const { path } = await installChat(company);
    script(model, '<artifact name="Note" type="report">Private</artifact>');
    const { id, parts } = await ask(company.finance, path);

    for (const other of [company.admin, (await Company.create(server)).admin]) {
      const answers = await Promise.all([
        other.get(`/chats/${id}`),
        other.get(`/chats/${id}/downloads/${parts[0].artifact.id}`),
        other.post(`/chats/${id}/messages`, { message: 'Hello' }),
        other.post(path, { message: 'Hello', chat_id: id }),
        other.post(`/chats/${id}/retry`),
        other.post(`/chats/${id}/stop`),
        other.request('DELETE', `/chats/${id}`),
      ]);
      expect(answers.map(({ status }) => status)).toEqual(Array(7).fill(404));
      expect(await other.all('/chats')).toEqual([]);
    }
    const reader = await keyOf(company.finance, ['read']);
    expect((await reader.post(path, { message: 'Hello' })).status).toBe(403);
    const runner = await keyOf(company.finance, ['run']);
    expect((await runner.post(path, { message: 'Repeat it', chat_id: id })).status).toBe(403);
  });

  test('is shortened when the model refuses it as too long', async () => {
    const { company, model } = stage;
    const { path } = await installChat(company);
    model.answer = (prompt) => (prompt.length > 12_000 ? TOO_LONG : 'Noted.');
    const first = await ask(company.finance, path, `Oldest ${'a'.repeat(5000)}`);
    const next = `/chats/${first.id}/messages`;
    await ask(company.finance, next, 'b'.repeat(3000));
    const last = await ask(company.finance, next, `Newest ${'c'.repeat(3000)}`);

    expect([first.shortened, last.shortened, last.reply]).toEqual([false, true, 'Noted.']);
    expect(promptOf(model.requests.at(-1))).toMatch(/too long to show whole[^]*Newest c{3000}/);
    expect((await turnsOf(company.finance, first.id))[0].message).toHaveLength(5007);

    model.answer = () => TOO_LONG;
    expect((await ask(company.finance, next)).error).toMatch(/too long for the model/);
  });

  test('can only be read once its plugin is paused, lacks the skill or is gone', async () => {
    const { company } = stage;
    const { admin, finance } = company;
    const files = chatBundle();
    const { at, path } = await installChat(company, files);
    const { id } = await ask(finance, path);
    async function expectClosed(reason) {
      const { status, body } = await finance.post(`/chats/${id}/messages`, { message: 'More' });
      expect([status, body.detail]).toEqual([409, expect.stringMatching(reason)]);
      expect((await finance.ok('GET', `/chats/${id}`)).closed).toMatch(reason);
      expect(await finance.all('/skills')).toEqual([]);
    }

    await admin.ok('PATCH', at, { status: 'paused' });
    await expectClosed(/paused/);
    delete files['skills/buyer.json'];
    await company.upload(files);
    await admin.ok('PATCH', at, { status: 'active', revision: 2 });
    await expectClosed(/no longer has this skill/);
    await admin.ok('PATCH', at, { revision: 1 });
    await admin.ok('DELETE', at);
    await expectClosed(/uninstalled/);

    const backdate = `UPDATE installations SET uninstalled_at = now() - interval '1 hour'
      WHERE company_id = $1`;
    await runSql(stage.server, backdate, [company.id]);
    await admin.ok('DELETE', at);
    expect(await finance.all('/chats')).toEqual([]);
  });
});

describe('an answer', () => {
  test('streams its text, calls and artifacts, without thoughts or tags', async () => {
    const { company, model } = stage;
    const { path } = await installChat(company);
    const rest = gate();
    const sheet = ['<arti', 'fact name="Debts" type="spreadsheet">[{"owed":', '1200}]</artifact>'];
    script(model, LOOK_UP, streaming(['<thi', 'nk>Hm</think>You ', 'owe', rest, ...sheet]));

    const stream = await openStream(company.finance, path, { message: 'What do we owe V1?' });
    await eventually('the first words', () => stream.texts().join('') === 'You owe');
    rest.open(' 1,200. ');
    const { chat_id, turn } = await stream.next('done');

    expect(stream.texts().join('')).toBe('You owe 1,200.');
    expect(stream.events.map(({ type }) => type).filter((type) => type !== 'text')).toEqual(
      'started tool_call tool_call writing artifact done'.split(' '),
    );
    expect(await turnsOf(company.finance, chat_id)).toEqual([turn]);
    expect([model.requests.length, await tokensUsed(company)]).toEqual([2, 30]);
    const { id } = turn.parts.at(-1).artifact;
    const csv = await company.finance.get(`/chats/${chat_id}/downloads/${id}?format=csv`);
    expect(csv.body).toMatch(/owed\r\n1200/);
  });

  test('has its artifacts checked against their blueprints, and says when it was cut off', async () => {
    const { company, model } = stage;
    const blueprint = {
      name: 'Debt',
      artifact_type: 'json_data',
      content_schema: { type: 'object', required: ['owed'] },
    };
    const files = chatBundle({ files: { 'blueprints/debt.json': blueprint } });
    const { path } = await installChat(company, files);
    const debt = (content) => `Here.<artifact name="Debt" type="json_data">${content}</artifact>`;

    script(model, debt('{}'), debt('{"owed":1}'));
    expect((await ask(company.finance, path)).parts).toMatchObject([
      { text: 'Here.' },
      { artifact: { blueprint: 'debt', valid: true, content: { owed: 1 } } },
    ]);
    expect(promptOf(model.requests[1])).toMatch(/<blueprint slug="debt"[^]*could not be used/);

    script(model, debt('{}'), debt('{}'), debt('{}'));
    expect((await ask(company.finance, path)).parts[1].artifact.valid).toBe(false);

    script(model, { body: completion('So.<artifact name="A" type="report">Half', 'length') });
    expect(await ask(company.finance, path)).toMatchObject({
      truncated: true,
      parts: [{ text: 'So.' }, { artifact: { valid: false } }],
    });
  });

  test('outlasts a passing fault, and after a failure goes on from its last call', async () => {
    const { company, model } = stage;
    const { finance } = company;
    const { path } = await installChat(company);
    const breakOff = gate();
    script(model, streaming(['Wrong', breakOff]), streaming(['Right']));
    const stream = await openStream(finance, path, { message: 'Hello' });
    await stream.next('text');
    breakOff.open(new Error('broken'));
    expect((await stream.next('done')).turn.reply).toBe('Right');
    expect(await stream.next('rewind')).toMatchObject({ index: 0 });

    script(model, LOOK_UP, { status: 401 }, 'You owe 1,200.');
    const failed = await ask(finance, path);
    expect(failed).toMatchObject({ status: 'failed', error: expect.stringMatching(/401/) });
    const again = await finance.ok('POST', `/chats/${failed.id}/retry`);
    expect(again).toMatchObject({ turn_id: failed.turn_id, status: 'answered', error: null });
    expect(sentTo(model).messages.at(-1).role).toBe('tool');
    expect((await finance.post(`/chats/${failed.id}/retry`)).status).toBe(409);
  });

  test('is written once at a time, and is paid for when it is stopped', async () => {
    const { company, model } = stage;
    const { finance } = company;
    const { path } = await installChat(company);
    script(model, streaming(['So far', gate()]));
    const stream = await openStream(finance, path, { message: 'Hello' });
    const { chat_id: id } = await stream.next('started');
    await stream.next('text');
    expect((await finance.post(`/chats/${id}/messages`, { message: 'More' })).status).toBe(409);

    await finance.ok('POST', `/chats/${id}/stop`);
    expect((await stream.next('done')).turn).toMatchObject({ status: 'stopped', reply: 'So far' });
    await eventually('the call to be dropped', () => model.requests[0].isClosed);
    const used = await tokensUsed(company);
    expect(used).toBeGreaterThan(100);

    await company.admin.ok('PUT', `/companies/${company.id}/token-cap`, { monthly_tokens: used });
    expect((await ask(finance, `/chats/${id}/messages`)).reply).toMatch(/monthly cap/);
  });

  test('is finished after its caller has gone, and can be retried after its process has', async () => {
    const { company, model, server } = stage;
    const { finance } = company;
    const { path } = await installChat(company);
    const rest = gate();
    script(model, streaming(['Half', rest]), 'Again');
    const stream = await openStream(finance, path, { message: 'Hello' });
    const { chat_id: id } = await stream.next('started');
    stream.hangUp();
    expect(await turnsOf(finance, id)).toMatchObject([{ message: 'Hello', status: 'answering' }]);
    rest.open(' and half');
    await eventually(
      'the answer',
      async () => (await turnsOf(finance, id))[0].status === 'answered',
    );
    expect(await turnsOf(finance, id)).toMatchObject([{ reply: 'Half and half' }]);

    const lapse = `UPDATE chat_turns SET status = 'answering', lease_until = now() WHERE chat_id = $1`;
    await runSql(server, lapse, [id]);
    expect((await turnsOf(finance, id))[0].error).toMatch(/server stopped/);
    expect((await finance.ok('POST', `/chats/${id}/retry`)).reply).toBe('Again');
  });

  test('ends when the model will not stop calling tools', async () => {
    const { company, model } = stage;
    const { path } = await installChat(company);
    model.answer = () => LOOK_UP;
    const answer = await ask(company.finance, path);
    expect(answer.error).toMatch(/limit of 8 rounds/);
    expect(callsIn(answer).map(({ status }) => status)).toEqual([
      ...Array(8).fill('done'),
      'refused',
    ]);
  });

  test('is broken off when its person is deactivated', async () => {
    const { company, model } = stage;
    const { path } = await installChat(company);
    const reply = gate();
    script(model, () => reply);
    const answering = ask(company.finance, path);
    await eventually('the model to be asked', () => model.requests.length > 0);
    await company.admin.ok('PATCH', `/users/${company.finance.id}`, { active: false });
    reply.open(LOOK_UP);
    const answer = await answering;
    expect(answer.error).toMatch(/rights changed/);
    expect(JSON.stringify(answer)).not.toContain('Tern Timber');
  });

  longTest('is refused beyond 120 messages a minute', async () => {
    const { path } = await installChat(stage.company);
    for (let sent = 0; sent < 120; sent += 1) {
      await ask(stage.company.finance, path);
    }
    expect((await stage.company.finance.post(path, { message: 'More' })).status).toBe(429);
  });
});

describe('the tools', () => {
  test('write to the store only for an admin who may manage, and show no secret', async () => {
    const { company, model } = stage;
    const plugin = { platform_tools: [{ slug: 'execute-code', writable: true }] };
    const { at, path } = await installChat(company, chatBundle({ plugin }), {
      secrets: { erp: 'walnut-lantern' },
      vendor: { token: 'walnut-lantern' },
    });
    const write = callingTools(['execute_code', { code: 'vendors_set("V2", 5)' }]);
    const keys = async () => (await company.admin.all(`${at}/store`)).map(({ key }) => key);

    script(model, write, LOOK_UP, 'Done.');
    const answer = await ask(company.finance, path, 'Is it walnut-lantern?');
    expect(callsIn(answer)).toMatchObject([
      { status: 'failed' },
      { result: { token: '[secret]' } },
    ]);
    expect(JSON.stringify([answer, model.requests])).not.toContain('walnut-lantern');
    script(model, 'Done.');
    await ask(await keyOf(company.admin, ['read', 'run']), path);
    expect(JSON.stringify(sentTo(model).tools)).not.toContain('vendors_set');
    expect(await keys()).toEqual(['vendor:V1']);

    script(model, write, 'Done.');
    await ask(company.admin, path);
    expect(await keys()).toEqual(['vendor:V1', 'vendor:V2']);
    expect(JSON.stringify(await company.admin.all('/audit-log'))).toContain('vendor:V2');
  });

  test("reach only the person's own files and decisions, and decide nothing", async () => {
    const { company, model } = stage;
    const plugin = {
      platform_tools: ['transform-file', 'fetch-briefing'],
      settings_schema: [{ key: 'wages', label: 'Wages', type: 'file' }],
    };
    const chat = await installChat(company, chatBundle({ plugin, action: askFinance() }));
    await company.admin.ok('PUT', `${chat.at}/files/wages?filename=a.csv`, 'name,wage\nNoor,10');
    const form = new FormData();
    form.set('file', new Blob(['Bill of lading']), 'bill.txt');
    const { body } = await send('POST', chat.webhook_url, form);
    const pending = await company.pendingDecision(body.run_id);
    const { attachments } = await company.finance.ok('GET', `/decisions/${pending.id}`);
    async function outcomesFor(person) {
      const calls = callingTools(
        ['transform_file', { attachment_id: attachments[0].id, format: 'text' }],
        ['transform_file', { setting_key: 'wages', format: 'json' }],
        ['fetch_briefing', {}],
        ['resolve_decision', { id: pending.id, option: 'approve' }],
      );
      script(model, calls, 'Done.');
      return callsIn(await ask(person, chat.path)).map(({ status, result }) => result ?? status);
    }

    expect(await outcomesFor(company.finance)).toMatchObject([
      'Bill of lading',
      'failed',
      { open_decisions: [{ id: pending.id }] },
      'refused',
    ]);
    expect(await outcomesFor(await company.addUser('olga'))).toEqual([
      'failed',
      'failed',
      { open_decisions: [], recent_runs: [] },
      'refused',
    ]);
    expect((await outcomesFor(company.admin))[1]).toEqual([{ name: 'Noor', wage: 10 }]);
    expect(await outcomesFor(await keyOf(company.admin, ['run']))).toEqual([
      ...Array(3).fill('failed'),
      'refused',
    ]);
    expect((await company.pendingDecision(body.run_id)).id).toBe(pending.id);
  });

  longTest('of the invoice bundle work with no connector', async () => {
    const { company, model } = stage;
    const { installation } = await company.install(await exampleBundle('invoice-approval'));
    const code = 'Date.parse("2027-03-01") + payment_terms("net 14").first["days"]';
    const calls = callingTools(
      ['execute_code', { code: `(${code}).to_s` }],
      ['search_docs', { query: 'When must a controller approve?' }],
      ['lookup_employees', { role: 'finance', name: '' }],
    );
    script(model, calls, 'Done.');
    const path = `/installations/${installation.id}/skills/invoice-help/chats`;
    const [due, passages, people] = callsIn(await ask(company.finance, path));
    expect(due.result).toBe('2027-03-15');
    expect(passages.result[0].text).toContain('second_approval_from');
    expect(people.result).toMatchObject([{ name: 'finn' }]);
  });

  test("search the installed revision's docs by any word of a question", async () => {
    const { company, model } = stage;
    const rules = (days) =>
      `# Buying\n\nAn order needs a vendor.\n## Orders\nEach order has a number. Order early.\n` +
      `## Returns\nDamaged goods go back within ${days} days.\n`;
    const files = chatBundle({ files: { 'docs/rules.md': rules(14) } });
    const { at, path } = await installChat(company, files);
    async function search(query) {
      script(model, callingTools(['search_docs', { query }]), 'Done.');
      return callsIn(await ask(company.finance, path))[0].result;
    }

    const found = await search('How long do I have for returning an order that arrived damaged?');
    expect(found.map(({ heading }) => heading)).toEqual([
      'Buying > Returns',
      'Buying > Orders',
      'Buying',
    ]);
    expect(sentTo(model).messages.at(-1).content).toMatch(/<untrusted-\w+>[^]*14 days/);
    expect(await search("the & | ! ':* \\ (zebra http://a.example/b?c='d'&e")).toEqual([]);

    await company.upload({ ...files, 'docs/rules.md': rules(30) });
    await company.admin.ok('PATCH', at, { revision: 2 });
    expect(await search('returns')).toMatchObject([{ text: expect.stringContaining('30 days') }]);
  });
});
