import { readdirSync } from 'node:fs';
import { expectAccessible, expectSound, screenshot, useChromium } from '../support/browser.js';
import {
  approvalBundle,
  askFinance,
  bundleOf,
  exampleBundle,
  extract,
  outcome,
} from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { editMain, expenseFiles, installAndOpen, MAIN, save, scriptReplies } from './support.js';

const stage = useStage();
const chromium = useChromium(stage);

const button = (page, name) => page.getByRole('button', { name, exact: true });
const field = (page, name) => page.getByLabel(name, { exact: true });
const node = (page, name) => page.getByRole('group', { name: `State ${name}`, exact: true });
const tab = (page, name) => page.getByRole('tab', { name }).click();

async function choose(page, kind) {
  await button(page.getByRole('dialog'), kind).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

async function nameIt(page, name) {
  await field(page, 'Name').fill(name);
  await page.keyboard.press('Enter');
}

async function drag(page, from, to) {
  await from.hover();
  await page.mouse.down();
  const { x, y, width, height } = await to.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
  await page.mouse.up();
}

async function saved(page, draftId) {
  await page
    .getByRole('status')
    .getByText(/^Saved/)
    .waitFor();
  return (await stage.company.admin.ok('GET', `/drafts/${draftId}`)).files;
}

test('an approval flow is built on an empty canvas, stepped through, published, triggered and decided', async () => {
  const { company } = stage;
  const page = await chromium.openAs(company.admin, '/drafts');
  await button(page, 'New automation').click();
  const loaded = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .map(({ name }) => name)
      .join(),
  );
  expect([loaded.includes('drafts-page'), loaded.includes('editor-page')]).toEqual([true, false]);
  await page.getByLabel('Name').fill('Expenses');
  await button(page, 'Open the canvas').click();

  await field(page, 'Trigger').selectOption('Webhook');
  await button(page, 'Add value').click();
  await field(page, 'Name 1').fill('amount');
  await page.keyboard.press('Tab');
  await field(page, 'amount').fill('number');
  await button(page, 'Add the first state').click();
  await screenshot(page, 'canvas-palette');
  await choose(page, 'Ask a person');
  await nameIt(page, 'review');
  await node(page, 'Review').getByText('has no way out').waitFor();
  await field(page, 'Question').fill('Pay {{amo');
  await page.getByRole('option', { name: 'trigger_data.amount' }).waitFor();
  await page.keyboard.press('Enter');
  await page.keyboard.type('?');
  await field(page, 'Role that decides').click();
  await page.getByRole('option', { name: 'finance' }).click();

  await button(page, 'Add state').click();
  await choose(page, 'End');
  await nameIt(page, 'paid');
  await button(page, 'Add state').click();
  await choose(page, 'End');
  await nameIt(page, 'declined');
  await node(page, 'Review').getByText('No transition handles option "reject"').waitFor();
  await screenshot(page, 'canvas-problems');
  await drag(page, node(page, 'Review').locator('.source'), node(page, 'Declined'));
  await page
    .getByRole('group', { name: 'From Review to Declined: reject' })
    .waitFor({ state: 'attached' });

  await page.getByText('approve', { exact: true }).click();
  await page.keyboard.press('n');
  await choose(page, 'Notify');
  await field(page, 'Subject').fill('{{run.reference}} is approved');
  await tab(page, 'Checks');
  await page.getByText('None. The draft is valid.').waitFor();

  await tab(page, 'Try');
  await field(page, 'amount').fill('80');
  await button(page, 'Start with this input').click();
  await page.getByText('Pay 80?').waitFor();
  await screenshot(page, 'canvas-walk');
  await button(page, 'Approve').click();
  await page.getByText('The run completes in “Paid”.').waitFor();
  await button(page, 'Save as a test').click();
  await button(page, 'Save').click();
  await tab(page, 'Checks');
  await page.getByText('Passes').waitFor();
  await node(page, 'Review').click();
  await expectSound(page, 'canvas');
  expect([await company.admin.all('/plugins'), await company.admin.all('/runs')]).toEqual([[], []]);

  await button(page, 'Publish…').click();
  await page.getByText('The state "review" is new.').waitFor();
  await screenshot(page, 'publish');
  await button(page, 'Publish as revision 1').click();
  await page.getByRole('link', { name: 'Install', exact: true }).click();
  await button(page, 'Install').click();
  await page.waitForURL(/installations/);

  const [automation] = await company.admin.all('/automations');
  const runId = await company.trigger(automation, { amount: 1200 });
  const decision = await company.pendingDecision(runId);
  const reviewer = await chromium.openAs(company.finance, `/decisions/${decision.id}`);
  await reviewer.getByRole('heading', { name: 'Pay 1200?' }).waitFor();
  await button(reviewer, 'Approve').click();
  expect(await company.ended(runId)).toMatchObject({
    status: 'completed',
    state: 'paid',
    context: { decision: { decided_by: company.finance.email } },
  });
  expect(await company.admin.all('/notifications')).toContainEqual(
    expect.objectContaining({ title: 'RUN-1 is approved' }),
  );
});

test('the assistant, whose first draft is invalid, ends with a valid one on the canvas and nothing published', async () => {
  const { company, model } = stage;
  const { id } = await company.admin.ok('POST', '/drafts', { name: 'Expenses' });
  scriptReplies(
    model,
    { reply: 'First', files: expenseFiles('expenses', 'payed') },
    { reply: 'Finance decides <b>each</b> expense.', files: expenseFiles('expenses') },
  );
  const page = await chromium.openAs(company.admin, `/drafts/${id}`);
  await button(page, 'Describe it in words').click();
  await page.getByLabel('What should it do?').fill('Finance approves expenses.');
  await button(page, 'Draft it').click();

  await page.getByText('Valid, and its tests pass').waitFor();
  await node(page, 'Declined').waitFor();
  await page.getByText('Finance decides <b>each</b> expense.').waitFor();
  await page.getByText(/Try 1 had/).click();
  await page.getByText('There is no state "payed"').waitFor();
  await screenshot(page, 'canvas-assistant');
  await expectAccessible(page);
  expect(await company.admin.ok('GET', `/drafts/${id}/check`)).toMatchObject({
    valid: true,
    warnings: [],
    tests: [{ passed: true }],
  });
  expect([await company.admin.all('/plugins'), await company.admin.all('/installations')]).toEqual([
    [],
    [],
  ]);

  await button(page, 'Take it back').click();
  await button(page.getByRole('dialog'), 'Take it back').click();
  await page.getByText('What happens first?').waitFor();
  expect(Object.keys(await saved(page, id))).toEqual(['automations/expenses.json', 'plugin.json']);
});

test('a test that a change breaks is stepped through and updated, and a secret is suggested', async () => {
  const { draft } = await installAndOpen(
    stage.company,
    approvalBundle({
      plugin: { settings_schema: [{ key: 'erp', type: 'secret' }] },
      files: {
        'tests/a.json': { given: { review: 'approve' }, expect: { path: ['review', 'paid'] } },
      },
    }),
  );
  const page = await chromium.openAs(stage.company.admin, `/drafts/${draft.id}`);
  await page.getByText('approve', { exact: true }).click();
  await page.keyboard.press('n');
  await choose(page, 'Call a URL');
  await nameIt(page, 'book');
  await field(page, 'URL').fill('https://erp.example/?key={{er');
  await page.getByRole('option', { name: 'secrets.erp' }).click();

  await tab(page, 'Checks');
  await page.getByText('even if the call in "book" fails').last().waitFor();
  await page.getByText('Fails', { exact: true }).waitFor();
  await button(page, 'Step through a').click();
  await button(page, 'Answer as before').click();
  await button(page, 'It answers this').click();
  await page.getByText('The run completes in “Paid”.').waitFor();
  await button(page, 'Update the test').click();
  await button(page, 'Update').click();
  await tab(page, 'Checks');
  await page.getByText('Passes').waitFor();
  expect(JSON.parse((await saved(page, draft.id))['tests/a.json']).expect.path).toEqual([
    'review',
    'book',
    'paid',
  ]);
});

test("duplicate, delete, undo and redo work by keyboard, and two people's edits both survive", async () => {
  const { company } = stage;
  const { admin } = company;
  const files = approvalBundle({
    files: {
      'tests/a.json': { given: { review: 'approve' }, expect: { path: ['review', 'paid'] } },
    },
  });
  const { draft } = await installAndOpen(company, files);
  const page = await chromium.openAs(admin, `/drafts/${draft.id}`);
  const states = async () =>
    JSON.parse((await saved(page, draft.id))[MAIN])
      .workflow_definition.states.map(({ name }) => name)
      .join();

  await node(page, 'Paid').click();
  await page.keyboard.press('Control+d');
  await node(page, 'Lapsed').click();
  await page.keyboard.press('Delete');
  expect(await states()).toBe('review,paid,closed,paid_2');
  await save(admin, draft, { 'docs/theirs.md': 'By a colleague' });
  await page.keyboard.press('Control+z');
  await page.keyboard.press('Control+z');
  expect(await saved(page, draft.id)).toEqual({
    ...draft.files,
    'docs/theirs.md': 'By a colleague',
  });
  await page.keyboard.press('Control+y');
  expect(await states()).toBe('review,paid,closed,lapsed,paid_2');

  await node(page, 'Closed').click();
  await editMain(admin, draft, ({ states: all }) => all.unshift(all.pop()));
  await page.locator('[data-id=s3].selected').getByText('Closed').waitFor();

  await node(page, 'Review').click();
  await nameIt(page, 'check');
  expect(JSON.parse((await saved(page, draft.id))['tests/a.json'])).toEqual({
    given: { check: 'approve' },
    expect: { path: ['check', 'paid'] },
  });

  // Otherwise the page might learn of the colleague's edit before it makes its own.
  const known = await admin.ok('GET', `/drafts/${draft.id}/summary`);
  await page.route(`**/${draft.id}/summary`, (route) => route.fulfill({ json: known }));
  await editMain(admin, draft, (_definition, main) => (main.description = 'Apart'));
  await field(page, 'Details').pressSequentially('Read all of it', { delay: 100 });
  expect((await saved(page, draft.id))[MAIN]).toMatch(/Read all of it[^]*Apart/);

  await editMain(admin, draft, ({ states: all }) => {
    all.find(({ name }) => name === 'check').description = 'Theirs';
  });
  await field(page, 'Question').fill('Mine?');
  await page.getByRole('dialog', { name: 'Someone else has changed this draft' }).waitFor();
  await page.keyboard.type(' more words ', { delay: 20 });
  expect(await admin.all('/drafts')).toHaveLength(1);
  await screenshot(page, 'canvas-conflict');
  await button(page, 'Keep mine as a new draft').click();
  const [copy] = await eventually(
    'the copy',
    async () => (await admin.all('/drafts')).length === 2 && admin.all('/drafts'),
  );
  const mainOf = async ({ id }) => (await admin.ok('GET', `/drafts/${id}`)).files[MAIN];
  expect(await mainOf(copy)).toContain('Mine?');
  expect(await mainOf(draft)).toContain('Theirs');
  expect(await mainOf(draft)).not.toContain('Mine?');
});

longTest(
  'opening every form of every example, tidying it and saving changes nothing but positions',
  async () => {
    const { company } = stage;
    const page = await chromium.openAs(company.admin, '/drafts');
    for (const name of readdirSync(new URL('../../workflows-bundles', import.meta.url))) {
      const plugin = await company.upload(await exampleBundle(name));
      const draft = await company.admin.ok('POST', '/drafts', { plugin_id: plugin.id });
      const automations = Object.keys(draft.files).filter((path) =>
        path.startsWith('automations/'),
      );
      for (const file of automations) {
        await page.goto(`/drafts/${draft.id}?file=${file}`);
        await page.getByText('How it starts').waitFor();
        for (const part of await page
          .locator('.react-flow__node-state, .react-flow__edge-transition')
          .all()) {
          await part.dispatchEvent('click');
          await page.getByRole('heading', { name: /^(State|Transition)$/ }).waitFor();
        }
        await page.keyboard.press('Control+s');
        expect((await saved(page, draft.id))[file]).toBe(draft.files[file]);
        await button(page, 'Tidy up').click();
        expect((await saved(page, draft.id))[file]).toContain('"position": { "x":');
      }
      const { files } = await company.admin.ok('GET', `/drafts/${draft.id}/difference`);
      expect(files.map(({ path, change }) => [path, change])).toEqual(
        automations.map((path) => [path, 'rearranged']),
      );
    }
  },
);

longTest(
  'a change is tried on past runs, backtested, and taken to one environment after the other',
  async () => {
    const { company, model } = stage;
    const isLarge = {
      type: 'threshold',
      field: 'invoice.total',
      operator: 'gt',
      value: '{{settings.limit}}',
    };
    const bundle = bundleOf({
      states: { read: extract(), review: askFinance(), paid: null, closed: null },
      transitions: [
        ['read', 'review', isLarge],
        ['read', 'paid', 'fallback'],
        ['review', 'paid', outcome('approve')],
        ['review', 'closed', outcome('reject')],
      ],
      plugin: { settings_schema: [{ key: 'limit', label: 'Limit', type: 'number', default: 100 }] },
    });
    const automation = await company.install(bundle, {
      environment: 'staging',
      settings: { limit: 500 },
    });
    model.answer = () => '{"total":900}';
    for (const note of ['Desks', 'Chairs']) {
      const runId = await company.trigger(automation, { note });
      await company.decide(runId, 'reject');
      await company.ended(runId);
    }
    const page = await chromium.openAs(
      company.admin,
      `/installations/${automation.installation.id}`,
    );
    await button(page, 'Edit on the canvas').click();

    await node(page, 'Read').click();
    await button(page, 'Try the prompt on past runs').click();
    await field(page.getByRole('dialog'), 'Instructions').fill('Find the gross total.');
    model.answer = (prompt) =>
      `{"total":${prompt.includes('gross') && prompt.includes('Desks') ? 1080 : 900}}`;
    await button(page, 'Ask the model').click();
    await page
      .getByRole('region', { name: 'RUN-1' })
      .getByText('Now, differing in total')
      .waitFor();
    await page.getByRole('region', { name: 'RUN-2' }).getByText('the same as in the run').waitFor();
    await expectSound(page, 'prompt-trial');
    await page.keyboard.press('Escape');

    await tab(page, 'Try');
    await field(page, 'Or follow a past run').selectOption({ index: 1 });
    await button(page, 'Answer as before').click();
    await page.getByText('Pay it?').waitFor();
    await button(page, 'Answer as before').click();
    await page.getByText('The run completes in “Closed”.').waitFor();
    await page.getByText('invoice total > limit').click();
    await field(page, 'Compared with').fill('1000');
    await tab(page, 'Try');
    await page.getByText('The run completes in “Paid”.').waitFor();

    await button(page, 'Publish…').click();
    await page.getByText('In 2, a person decided and now none would.').waitFor();
    await expectSound(page, 'publish-backtest');
    await page.getByLabel('Runs that a person decided would now ask nobody').check();
    await button(page, 'Publish as revision 2').click();
    await page.getByRole('link', { name: 'Copy to a new environment' }).click();
    await button(page, 'Install').click();
    await page.waitForURL(/installations/);
    expect(await company.admin.all('/installations')).toMatchObject([
      { environment: 'production', revision: 2, settings: { limit: 500 } },
      { environment: 'staging', revision: 1 },
    ]);
  },
);
