import { join } from 'node:path';
import { expectSound, useChromium } from '../support/browser.js';
import { countersign } from '../support/command.js';
import { longTest } from '../support/long.js';
import { callingTools, streaming } from '../support/outside.js';
import { newFolder, removeFolder, Server } from '../support/server.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { callsIn, chatBundle, gate, installChat, openStream, runSql, script } from './support.js';

const stage = useStage(() => ({ COUNTERSIGN_MODEL: undefined, COUNTERSIGN_MODEL_URL: undefined }));
const { openAs } = useChromium(stage);

function addModel({ company, model }) {
  const own = { name: 'ours', model: 'small', url: `${model.url}/v1`, is_default: true };
  return company.admin.ok('POST', '/models', own);
}

longTest('with no model the chat says so, and answers once there is one', async () => {
  const { finance } = stage.company;
  const { path } = await installChat(stage.company);
  const page = await openAs(finance, '/chat');
  await page.getByText('No model is set up').waitFor();
  await expectSound(page, 'chat-no-model');

  const { id, status, reply } = await finance.ok('POST', path, { message: 'Hello' });
  expect([status, reply]).toEqual(['failed', expect.stringMatching(/^No model is set up/)]);
  await addModel(stage);
  script(stage.model, 'Hello, Finn.');
  expect((await finance.ok('POST', `/chats/${id}/retry`)).reply).toBe('Hello, Finn.');
});

longTest('an answer is retried after a stop and a kill, and an old chat is pruned', async () => {
  const { company, model, server } = stage;
  const { finance } = company;
  await addModel(stage);
  const { path } = await installChat(company, undefined, { retention_days: 1 });
  const old = await finance.ok('POST', path, { message: 'Long ago' });
  const backdate = `UPDATE chats SET updated_at = now() - interval '2 days' WHERE id = $1`;
  await runSql(server, backdate, [old.id]);
  script(model, streaming(['First', gate()]), streaming(['Second', gate()]), 'Third');

  const stream = await openStream(finance, path, { message: 'Hello' });
  await stream.next('text');
  await server.stop();
  const { chat_id: id, turn } = await stream.next('done');
  expect(turn).toMatchObject({ reply: 'First', error: expect.stringMatching(/server stopped/) });

  await server.start();
  const stored = async () => (await finance.ok('GET', `/chats/${id}`)).turns[0];
  await openStream(finance, `/chats/${id}/retry`);
  await eventually('the words to be stored', async () => (await stored()).reply === 'Second');
  await server.kill();
  await server.start();
  await eventually('the lease to lapse', async () => (await stored()).status === 'failed');
  expect(await finance.ok('POST', `/chats/${id}/retry`)).toMatchObject({
    message: 'Hello',
    reply: 'Third',
  });
  await eventually('the pruning', async () => (await finance.all('/chats')).length === 1);
});

longTest('a chat goes on in a restored backup that is still held', async () => {
  const { company, model, server } = stage;
  await addModel(stage);
  const files = chatBundle({ files: { 'docs/rules.md': '# Returns\nWithin 14 days.' } });
  const { path } = await installChat(company, files);
  const search = callingTools(['search_docs', { query: 'returning' }]);
  script(model, search, 'Before', search, 'After');
  const { id } = await company.finance.ok('POST', path, { message: 'Hello' });

  const folder = await newFolder();
  const file = join(folder, 'backup.zip');
  const copy = await Server.prepare();
  try {
    await countersign(['backup', file], { cwd: folder, env: server.settings });
    await countersign(['restore', file], { cwd: folder, env: copy.settings });
    const finance = (await copy.start()).as(company.finance.key);
    const answer = await finance.ok('POST', `/chats/${id}/messages`, { message: 'Again' });
    expect(callsIn(answer)[0].result).toMatchObject([{ text: 'Within 14 days.' }]);
    const { turns } = await finance.ok('GET', `/chats/${id}`);
    expect(turns.map(({ reply }) => reply)).toEqual(['Before', 'After']);
  } finally {
    await Promise.all([copy.remove(), removeFolder(folder)]);
  }
});
