import { readZip } from '#bundles/files';
import {
  approvalBundle,
  askFinance,
  bundleOf,
  exampleBundle,
  extract,
  outcome,
} from '../support/bundles.js';
import { promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { finishedBacktest } from '../plugins/support.js';
import { editMain, installAndOpen, MAIN, save } from './support.js';

const stage = useStage();

function invoiceBundle(payUrl = 'https://erp.example/pay') {
  const isLarge = { type: 'threshold', field: 'invoice.total', operator: 'gt', value: 500 };
  const fields = [{ key: 'total', type: 'number', writes_to: 'invoice.total' }];
  return bundleOf({
    states: {
      read: extract({ system_prompt: 'Find the total in {{trigger_data.note}}.' }),
      review: askFinance({ title: 'Pay {{invoice.total}}?', expires_in: '2d', fields }),
      pay: { type: 'webhook', url: payUrl, body: { total: '{{invoice.total}}' } },
      paid: { type: 'notify', channels: ['email'], to_role: 'finance', title: 'Paid' },
      closed: null,
    },
    transitions: [
      ['read', 'review', isLarge],
      ['read', 'pay', 'fallback'],
      ['review', 'pay', outcome('approve')],
      ['review', 'closed', outcome('reject')],
      ['review', 'closed', 'timeout'],
      ['pay', 'closed', 'error'],
      ['pay', 'paid', 'fallback'],
    ],
  });
}

test('a draft keeps the bytes of every file that is not changed, however it was saved', async () => {
  const { company } = stage;
  const files = await exampleBundle('refund-approval');
  const manifest = files.get('plugin.json').toString().replaceAll('\n', '\r\n');
  files.set('plugin.json', Buffer.from(`\uFEFF// By Zoë\r\n${manifest}`, 'utf16le'));
  files.set('images/logo.png', Buffer.from([0x89, 0x50, 0, 0xff]));
  const plugin = await company.upload(files);
  const draft = await company.admin.ok('POST', '/drafts', { plugin_id: plugin.id });
  const at = `/drafts/${draft.id}`;
  expect(draft.files['plugin.json']).toMatch(/^\/\/ By Zoë\n\{/);
  expect(draft.other_files).toEqual(['images/logo.png']);

  expect(await save(company.admin, draft, draft.files)).toMatchObject({
    version: 1,
    is_published: true,
  });
  const exported = await readZip((await company.admin.get(`${at}/export`)).bytes);
  const inHex = (all) =>
    Object.fromEntries([...all].map(([path, bytes]) => [path, bytes.toString('hex')]));
  expect(inHex(exported)).toEqual(inHex(files));
  expect(await company.admin.ok('POST', `${at}/publish`, { version: 1 })).toMatchObject({
    id: plugin.id,
    revision: 1,
  });
});

test('of edits to one version only one is saved, and the others hear who was first', async () => {
  const { company } = stage;
  const { at } = await installAndOpen(company, approvalBundle());
  const answers = await Promise.all(
    ['a', 'b', 'c', 'd'].map((text) =>
      company.admin.patch(at, { version: 1, files: { 'docs/note.md': text } }),
    ),
  );

  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  expect(answers.find(({ status }) => status === 409).body.detail).toContain(company.admin.email);
  const { version, files } = await company.admin.ok('GET', at);
  expect([version, files['docs/note.md']]).toEqual([
    2,
    'abcd'[answers.findIndex(({ status }) => status === 200)],
  ]);
});

test('bad paths, large files and members are refused', async () => {
  const { company } = stage;
  const { id } = await company.admin.ok('POST', '/drafts', { name: 'Trips' });
  const refusalOf = async (files) => {
    const { status, body } = await company.admin.patch(`/drafts/${id}`, { version: 1, files });
    return `${status} ${body.detail}`;
  };

  for (const path of ['../up.json', '/top.json', 'a\\b.json', '.hidden/a.json', 'a\n.json']) {
    expect(await refusalOf({ [path]: '{}' })).toMatch(/^422 .*a path leads from the root/s);
  }
  expect(await refusalOf({ 'images/a.png': 'x' })).toMatch(/^422 .*only \.json and \.md/);
  expect(await refusalOf({ 'docs/a.md': 'x'.repeat(3_000_000) })).toMatch(/^422 .*at most 2 MB/);
  expect((await company.finance.get(`/drafts/${id}`)).status).toBe(403);
  expect((await company.admin.ok('DELETE', `/drafts/${id}`)).version).toBe(1);
  expect(await company.admin.all('/drafts')).toEqual([]);
});

test('new drafts get slugs of their own, and files that come in one folder lose it', async () => {
  const { admin } = stage.company;
  const filesOf = async (request) => (await admin.ok('POST', '/drafts', request)).files;
  const slugOf = async (name) => JSON.parse((await filesOf({ name }))['plugin.json']).slug;

  expect([await slugOf('経費'), await slugOf('Отпуск')]).toEqual(['automation', 'automation-2']);
  expect(await filesOf({ files: { 'x/plugin.json': '{}' } })).toEqual({ 'plugin.json': '{}' });
});

test('a check places each problem, and knows the paths even while the draft is invalid', async () => {
  const { company } = stage;
  const { draft, at } = await installAndOpen(company, invoiceBundle());
  await editMain(company.admin, draft, ({ states }) => delete states[2].entry_action.url);

  const { valid, errors, outlines } = await company.admin.ok('GET', `${at}/check`);
  expect([valid, errors.map(({ path }) => path)]).toEqual([
    false,
    [expect.stringContaining('states[2].entry_action')],
  ]);
  const gives = Object.fromEntries(outlines[0].states.map((state) => [state.name, state.gives]));
  expect(gives.read).toEqual(['invoice', 'invoice.total']);
  expect(gives.review).toContain('decision.fields.total');
  expect(gives.pay).toContain('webhook_response.status');
  expect(outlines[0].labels[0].label).toBe('invoice total > 500');

  await editMain(company.admin, draft, ({ transitions }) => {
    transitions.splice(2, 2, { from_state: 'review', to_state: 'pay' });
  });
  expect((await company.admin.ok('GET', `${at}/check`)).warnings).toContainEqual(
    expect.objectContaining({
      path: 'workflow_definition.transitions[2]',
      message: expect.stringContaining('a rejection too'),
    }),
  );

  await save(company.admin, draft, { [MAIN]: '{"name": ', 'plugin.json': '[]' });
  expect((await company.admin.ok('GET', `${at}/check`)).errors).toHaveLength(2);
});

test('publishing needs a valid draft, passing tests, the version that was read, and sight of a newer revision', async () => {
  const { company } = stage;
  const { admin } = company;
  const files = approvalBundle();
  const { automation, draft, at } = await installAndOpen(company, files);
  const publish = async (body) => {
    const answer = await admin.post(`${at}/publish`, body);
    return `${answer.status} ${answer.body.detail ?? answer.body.revision}`;
  };

  await editMain(admin, draft, ({ transitions }) => (transitions[0].to_state = 'payed'));
  expect(await publish({ version: 2 })).toMatch(/^422 .*no state "payed"/);
  await editMain(admin, draft, ({ transitions }) => (transitions[0].to_state = 'closed'));
  await save(admin, draft, {
    'tests/a.json': { given: { review: 'approve' }, expect: { state: 'paid' } },
  });
  expect(await publish({ version: 4 })).toMatch(
    /^422 .*tests fail.*Expected "paid", but it is "closed"/,
  );
  await save(admin, draft, { 'tests/a.json': null });
  expect(await publish({ version: 4 })).toMatch(/^409 .*changed since version 4/);

  await company.upload({ ...files, 'docs/from-a-colleague.md': 'Hello' });
  expect(await publish({ version: 5 })).toMatch(/^409 .*at revision 2/);
  expect(await admin.ok('GET', `${at}/difference`)).toMatchObject({
    replaces: 2,
    is_behind: true,
    files: [{ path: MAIN }, { path: 'docs/from-a-colleague.md', change: 'removed' }],
  });
  expect(await publish({ version: 5, replaces: 2 })).toBe('201 3');

  expect(await admin.ok('GET', `${at}/summary`)).toMatchObject({ revision: 3, is_published: true });
  expect((await admin.ok('GET', `/installations/${automation.installation.id}`)).revision).toBe(1);
  const uploads = (await admin.all('/audit-log')).filter(({ type }) => type === 'plugin.uploaded');
  expect(uploads).toHaveLength(3);
});

test('the difference and the backtest show that a draft would skip a person, before it is published', async () => {
  const { company, model, outside } = stage;
  const { automation, draft, at } = await installAndOpen(company, invoiceBundle(outside.url));
  model.answer = () => '{"total":900}';
  const runId = await company.trigger(automation, { note: 'nine hundred' });
  await company.decide(runId, 'reject');
  await company.ended(runId);

  await editMain(company.admin, draft, ({ states }) => (states[0].position = { x: 1, y: 2 }));
  expect((await company.admin.ok('GET', `${at}/difference`)).files).toMatchObject([
    { change: 'rearranged', points: [] },
  ]);
  await editMain(
    company.admin,
    draft,
    ({ transitions }) => (transitions[0].condition.value = 1000),
  );
  expect((await company.admin.ok('GET', `${at}/difference`)).files[0].points).toEqual([
    {
      text: 'The way from "read" to "review" (invoice total > 500) is removed.',
      concerns_decision: true,
    },
    {
      text: 'The way from "read" to "review" (invoice total > 1000) is new.',
      concerns_decision: true,
    },
  ]);

  const { id: installation_id } = automation.installation;
  const backtest = async () =>
    finishedBacktest(
      company,
      await company.admin.ok('POST', `${at}/backtests`, { installation_id }),
    );
  expect(await backtest()).toMatchObject({
    status: 'completed',
    revision: null,
    total: 1,
    skipping_person: 1,
  });
  expect((await company.admin.ok('GET', `/plugins/${automation.plugin.id}`)).revision).toBe(1);
  expect(outside.requests).toEqual([]);

  const { version } = await company.admin.ok('GET', `${at}/summary`);
  await company.admin.ok('POST', `${at}/publish`, { version });
  await company.admin.ok('PATCH', `/installations/${installation_id}`, { revision: 2 });
  await editMain(company.admin, draft, (_definition, main) => (main.description = 'Other words'));
  expect(await backtest()).toMatchObject({ total: 1, changed: 0, unasked: 0 });
});

test('a walk asks for each outcome, touches nothing, and is at every step a test that passes', async () => {
  const { company, model, outside } = stage;
  const { draft, at } = await installAndOpen(company, invoiceBundle(outside.url));
  const start = { automation: 'main', trigger_data: { note: 'a bill' }, settings: { dropped: 1 } };
  const given = {};
  const tests = [];
  const step = async (state = undefined, answer = undefined) => {
    Object.assign(given, state && { [state]: [answer] });
    const walk = await company.admin.ok('POST', `${at}/walks`, { ...start, given });
    tests.push(walk.test);
    return { ...walk, labels: walk.question?.choices.map(({ label }) => label) };
  };

  expect((await step()).question).toMatchObject({
    state: 'read',
    text: 'Find the total in a bill.',
    start: { total: null },
  });
  const asked = await step('read', { output: { total: 900 } });
  expect([asked.question.title, asked.labels]).toEqual([
    'Pay 900?',
    ['approve', 'reject', 'Time runs out'],
  ]);
  const impossible = await company.admin.post(`${at}/walks`, {
    ...start,
    given: { ...given, review: 'aprove' },
  });
  expect([impossible.status, impossible.body.detail]).toEqual([
    422,
    expect.stringContaining('Did you mean "approve"'),
  ]);
  const calling = await step('review', { outcome: 'approve', fields: { total: 850 } });
  expect(calling.question).toMatchObject({ state: 'pay', text: '{"total":850}' });
  expect(await step('pay', { error: 'it failed' })).toMatchObject({
    status: 'completed',
    state: 'closed',
    transitions: [0, 2, 5],
  });
  const paid = await step('pay', { output: {} });
  expect([paid.state, paid.sent.at(-1).title]).toEqual(['paid', 'Mail to the role finance']);

  await save(company.admin, draft, { 'tests/walks.json': tests });
  const check = await company.admin.ok('GET', `${at}/check`);
  const aboutTests = check.warnings.filter(({ file }) => file !== MAIN);
  expect([aboutTests, check.tests.map(({ passed }) => passed)]).toEqual([
    [],
    tests.map(() => true),
  ]);
  expect([model.requests, outside.requests, await company.admin.all('/runs')]).toEqual([
    [],
    [],
    [],
  ]);
});

test("a draft's prompt is tried on the input of several past runs, beside what they were answered", async () => {
  const { company, model, outside } = stage;
  const { automation, draft, at } = await installAndOpen(company, invoiceBundle(outside.url));
  model.answer = () => '{"total":100}';
  const run_ids = [];
  for (const note of ['one hundred', 'two hundred', 'a riddle']) {
    run_ids.push((await company.ended(await company.trigger(automation, { note }))).id);
  }
  await editMain(company.admin, draft, ({ states }) => {
    states[0].entry_action.system_prompt = 'Read {{trigger_data.note}} with care.';
  });
  model.answer = (prompt) =>
    prompt.includes('riddle')
      ? { status: 401 }
      : `{"total":${prompt.includes('two hundred') ? 200 : 100}}`;

  const { items } = await company.admin.ok('POST', `${at}/prompt-trials`, {
    automation: 'main',
    state: 'read',
    run_ids,
  });
  expect(items).toMatchObject([
    {
      instructions: 'Read one hundred with care.',
      before: { total: 100 },
      after: { total: 100 },
      problem: null,
    },
    { before: { total: 100 }, after: { total: 200 } },
    { after: null, problem: expect.stringContaining('COUNTERSIGN_MODEL_KEY') },
  ]);
  expect(promptOf(model.requests.at(-1))).toMatch(/Read <untrusted-/);
  expect(outside.requests).toHaveLength(3);
});
