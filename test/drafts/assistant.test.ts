import { gate } from '../chat/support.js';
import { approvalBundle, bundleDoing } from '../support/bundles.js';
import { callingTools, completion, promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import {
  askAssistant,
  editMain,
  expenseFiles,
  finished,
  installAndOpen,
  MAIN,
  save,
  scriptReplies,
} from './support.js';

const stage = useStage();

const newDraft = () => stage.company.admin.ok('POST', '/drafts', { name: 'Expenses' });
const filesOf = async ({ id }) => (await stage.company.admin.ok('GET', `/drafts/${id}`)).files;

test('it mends an unreadable reply, an invalid draft and a failing test in turn, and publishes nothing', async () => {
  const { company, model } = stage;
  const draft = await newDraft();
  const request = await askAssistant(
    stage,
    draft,
    'Finance approves expenses.',
    { body: completion('{"reply": "Cut', 'length') },
    { reply: 'First', files: expenseFiles('expenses', 'payed') },
    { reply: 'Second', files: expenseFiles('expenses', 'declined') },
    `Here it is:\n\`\`\`json\n${JSON.stringify({ reply: 'Finance decides.', files: expenseFiles('expenses') })}\n\`\`\``,
  );

  expect(request).toMatchObject({
    status: 'staged',
    reply: 'Finance decides.',
    changed_files: ['automations/expenses.json', 'tests/approved.json'],
  });
  const prompts = model.requests.map(promptOf);
  expect(prompts[0]).toMatch(
    /# Offline tests.*people in the company hold: finance.*Finance approves expenses/s,
  );
  expect(prompts[1]).toContain('cut off by the token limit');
  expect(prompts[2]).toContain('There is no state "payed"');
  expect(prompts[3]).toContain('but it is ["review","declined"]');
  expect(await company.admin.ok('GET', `/drafts/${draft.id}/check`)).toMatchObject({
    version: 2,
    valid: true,
    tests: [{ passed: true }],
  });
  expect(request.previous_files).toEqual({
    'automations/expenses.json': draft.files['automations/expenses.json'],
    'tests/approved.json': null,
  });
  expect([await company.admin.all('/plugins'), await company.admin.all('/installations')]).toEqual([
    [],
    [],
  ]);
});

test('what it cannot mend is called unfinished, and the best try is the one that is kept', async () => {
  const { 'automations/expenses.json': untested } = expenseFiles('expenses');
  const draft = await newDraft();
  const request = await askAssistant(
    stage,
    draft,
    'Finance approves expenses.',
    { reply: 'With no test', files: { 'automations/expenses.json': untested } },
    { reply: 'Worse', files: expenseFiles('expenses', 'payed') },
  );

  expect(request).toMatchObject({ status: 'unfinished', reply: 'With no test' });
  expect(request.rounds).toHaveLength(5);
  expect(request.rounds[0].problems).toEqual(['automations/expenses.json has no offline test.']);
  expect(JSON.parse((await filesOf(draft))['automations/expenses.json'])).toEqual(untested);
});

test('a try that is in hand is kept when the next call fails', async () => {
  const { 'automations/expenses.json': untested } = expenseFiles('expenses');
  const first = { reply: 'With no test', files: { 'automations/expenses.json': untested } };
  const odd = { reply: 'Odd', files: { constructor: {} } };
  const request = await askAssistant(stage, await newDraft(), 'Expenses.', first, odd, {
    status: 400,
  });
  expect(request).toMatchObject({ status: 'unfinished', reply: 'With no test' });
});

test('an answer in words, a path outside the bundle and a refused key change nothing', async () => {
  const draft = await newDraft();
  const ask = (...replies) => askAssistant(stage, draft, 'What does it do?', ...replies);

  expect(await ask({ reply: 'Nothing yet.' })).toMatchObject({
    status: 'answered',
    reply: 'Nothing yet.',
  });
  expect(await ask('Which role approves?')).toMatchObject({
    status: 'answered',
    reply: 'Which role approves?',
  });
  expect(stage.model.requests).toHaveLength(2);
  const outside = await ask({ reply: 'Done', files: { '../plugin.json': {} } });
  expect(outside).toMatchObject({
    status: 'failed',
    reply: expect.stringContaining('not the path of a .json or .md file'),
  });
  expect(promptOf(stage.model.requests[0])).toContain('You answered: Nothing yet.');
  expect(await ask({ status: 401 })).toMatchObject({
    status: 'failed',
    reply: expect.stringContaining('COUNTERSIGN_MODEL_KEY'),
  });
  expect(await filesOf(draft)).toEqual(draft.files);
});

test('it overwrites no edit that was made meanwhile, and a stopped request changes nothing', async () => {
  const { company, model } = stage;
  const { admin } = company;
  const { draft, at } = await installAndOpen(company, approvalBundle());
  const proposal = {
    reply: 'Done',
    files: { [MAIN]: expenseFiles('main')[MAIN], 'tests/a.json': {} },
  };
  const askWhile = async (meanwhile) => {
    const opened = gate();
    scriptReplies(model, () => opened.then(() => proposal));
    const request = await admin.ok('POST', `${at}/assistant-requests`, { message: 'Simplify it.' });
    await eventually('the call', () => model.requests.length > 0);
    await meanwhile(request);
    opened.open();
    return finished(admin, request);
  };

  const stopped = await askWhile(async ({ id }) => {
    expect((await admin.post(`${at}/assistant-requests`, { message: 'And more.' })).status).toBe(
      409,
    );
    await admin.ok('POST', `/assistant-requests/${id}/cancel`);
  });
  expect(stopped.status).toBe('cancelled');

  const { copy_id, changed_files } = await askWhile(() =>
    editMain(admin, draft, (_definition, main) => (main.name = 'Mine')),
  );
  expect(await admin.ok('GET', at)).toMatchObject({
    version: 2,
    files: { [MAIN]: expect.stringContaining('Mine') },
  });
  expect(changed_files).toEqual([]);
  expect((await filesOf({ id: copy_id }))[MAIN]).toContain('Expenses');

  expect((await askWhile(() => save(admin, draft, { 'docs/mine.md': 'Mine' }))).copy_id).toBeNull();
  expect(await filesOf(draft)).toMatchObject({
    'docs/mine.md': 'Mine',
    [MAIN]: expect.stringContaining('Expenses'),
  });
});

test('a model with little room gets less of the manual, and the automation whole', async () => {
  const { model } = stage;
  const tooLong = {
    status: 400,
    body: { error: { code: 'context_length_exceeded', message: 'maximum context length' } },
  };
  const request = await askAssistant(stage, await newDraft(), 'Finance approves.', tooLong, {
    reply: 'Done',
    files: expenseFiles('expenses'),
  });

  const [whole, shorter] = model.requests.map(promptOf);
  expect(request.status).toBe('staged');
  expect(shorter.length).toBeLessThan(whole.length * 0.6);
  expect(shorter).toMatch(/=== automations\/expenses.json.*"transitions": \[\]/s);
});

test("create-automation stages a draft for an admin, and for nobody else's chat or run", async () => {
  const { company, model } = stage;
  const wish = { description: 'Finance approves expenses.', name: 'Expenses' };
  const automation = await company.install(
    bundleDoing(
      { type: 'lookup', tool: 'create-automation', arguments: wish },
      {
        plugin: { platform_tools: ['create_automation'] },
        files: { 'skills/builder.json': { name: 'Builder', prompt: 'Build.' } },
      },
    ),
  );
  const at = `/installations/${automation.installation.id}`;
  scriptReplies(model, { reply: 'Finance decides.', files: expenseFiles('expenses') });

  const { result } = await company.admin.ok('POST', `${at}/tools/create-automation`, {
    arguments: wish,
  });
  expect(result).toMatchObject({
    status: 'staged',
    published: false,
    url: expect.stringContaining(`/drafts/${result.draft_id}`),
  });

  const narrow = await company.admin.ok('POST', `/users/${company.admin.id}/api-keys`, {
    name: 'Narrow',
    scopes: ['run'],
  });
  expect(
    (await stage.server.as(narrow.key).post(`${at}/tools/create_automation`, { arguments: wish }))
      .status,
  ).toBe(403);
  expect((await company.ended(await company.trigger(automation))).error).toContain('only an admin');
  scriptReplies(model, callingTools(['create_automation', wish]), 'I may not.');
  await company.finance.ok('POST', `${at}/skills/builder/chats`, { message: 'Build it.' });
  expect(promptOf(model.requests.at(-1))).toContain('only an admin');
  expect(await company.admin.all('/drafts')).toMatchObject([
    { id: result.draft_id, is_published: false },
  ]);
  expect(await company.admin.all('/plugins')).toHaveLength(1);
});
