import { longTest } from '../support/long.js';
import { completion, promptOf, streaming } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import {
  ask,
  callsIn,
  chatBundle,
  gate,
  installChat,
  LOOK_UP,
  openStream,
  runSql,
  script,
  sentTo,
  turnsOf,
} from './support.js';

const stage = useStage();
const tokensUsed = async ({ admin, id }) => (await admin.ok('GET', `/companies/${id}/tokens`)).used;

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
