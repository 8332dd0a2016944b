import { Company } from '../support/company.js';
import { promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import {
  ask,
  callsIn,
  chatBundle,
  installChat,
  keyOf,
  LOOK_UP,
  runSql,
  script,
  sentTo,
  toolNames,
  turnsOf,
} from './support.js';

const stage = useStage();
const TOO_LONG = { status: 400, body: { error: { code: 'context_length_exceeded' } } };
const tokensUsed = async ({ admin, id }) => (await admin.ok('GET', `/companies/${id}/tokens`)).used;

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
    expect(toolNames(stage.model)).toEqual(['vendors']);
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
    const reader = await keyOf(stage.server, company.finance, ['read']);
    expect((await reader.post(path, { message: 'Hello' })).status).toBe(403);
    const runner = await keyOf(stage.server, company.finance, ['run']);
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
