import { readdirSync } from 'node:fs';
import { screenshot, useChromium } from '../support/browser.js';
import { approvalBundle, bundleDoing, exampleBundle } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { button, choose, field, nameIt, node, saved } from './canvas-page.js';
import { editMain, installAndOpen, MAIN, save } from './support.js';

const stage = useStage();
const chromium = useChromium(stage);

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
    JSON.parse((await saved(page, stage.company, draft.id))[MAIN])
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
  expect(await saved(page, stage.company, draft.id)).toEqual({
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
  expect(JSON.parse((await saved(page, stage.company, draft.id))['tests/a.json'])).toEqual({
    given: { check: 'approve' },
    expect: { path: ['check', 'paid'] },
  });

  // Otherwise the page might learn of the colleague's edit before it makes its own.
  const known = await admin.ok('GET', `/drafts/${draft.id}/summary`);
  await page.route(`**/${draft.id}/summary`, (route) => route.fulfill({ json: known }));
  await editMain(admin, draft, (_definition, main) => (main.description = 'Apart'));
  await field(page, 'Details').pressSequentially('Read all of it', { delay: 100 });
  expect((await saved(page, stage.company, draft.id))[MAIN]).toMatch(/Read all of it[^]*Apart/);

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

test('times are picked, a renamed option keeps its way, and a colleague may add a state meanwhile', async () => {
  const { company } = stage;
  const { admin } = company;
  const files = approvalBundle({
    files: { 'tests/a.json': { given: { review: 'approve' }, expect: { state: 'paid' } } },
  });
  const { draft } = await installAndOpen(company, files);
  const page = await chromium.openAs(admin, `/drafts/${draft.id}`);
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Emulation.setTimezoneOverride', { timezoneId: 'Asia/Tokyo' });
  await page.reload();

  await field(page, 'Trigger').selectOption('Schedule');
  await field(page, 'Runs').selectOption('Every week');
  await field(page, 'On day').selectOption('Friday');
  await field(page, 'At').fill('16:30');
  await page.getByText(/It would next run.*16:30/).waitFor();
  await screenshot(page, 'canvas-schedule');

  await node(page, 'Review').click();
  await field(page, 'Unit of Deadline').selectOption('days');
  await field(page, 'Deadline').clear();
  await field(page, 'Deadline').pressSequentially('1.05');
  await field(page.getByRole('group', { name: 'Option 1' }), 'Key').fill('pay');
  await page.keyboard.press('Enter');
  await saved(page, company, draft.id);
  await screenshot(page, 'canvas-deadline');

  const known = await admin.ok('GET', `/drafts/${draft.id}/summary`);
  await page.route(`**/${draft.id}/summary`, (route) => route.fulfill({ json: known }));
  await editMain(admin, draft, ({ states }) => states.push({ name: 'theirs', type: 'terminal' }));
  await node(page, 'Paid').click();
  await page.keyboard.press('Control+d');
  await node(page, 'Theirs').waitFor({ state: 'attached' });

  const main = JSON.parse((await saved(page, company, draft.id))[MAIN]);
  const { states, transitions } = main.workflow_definition;
  expect(main.trigger_config).toEqual({ cron: '30 16 * * FRI', timezone: 'Asia/Tokyo' });
  expect(states[0].entry_action.expires_in).toBe('1.05d');
  expect(states.slice(-2).map(({ name }) => name)).toEqual(['theirs', 'paid_2']);
  expect(transitions[0].condition.matches).toBe('pay');
  expect(await admin.ok('GET', `/drafts/${draft.id}/check`)).toMatchObject({
    valid: true,
    tests: [{ passed: true }],
  });
});

test('a look at another action costs nothing, a deadline from a setting keeps its unit, and undo shows what it undid', async () => {
  const { company } = stage;
  const plugin = { settings_schema: [{ key: 'days', type: 'number', default: 3 }] };
  const other = bundleDoing(null, { automation: { slug: 'other', name: 'Other' } })[MAIN];
  const { draft } = await installAndOpen(
    company,
    approvalBundle({ plugin, files: { 'automations/other.json': other } }),
  );
  const page = await chromium.openAs(company.admin, `/drafts/${draft.id}`);
  const review = async () =>
    JSON.parse((await saved(page, company, draft.id))[MAIN]).workflow_definition.states[0];
  const before = await review();

  await node(page, 'Review').click();
  await field(page, 'Action').selectOption('Notify');
  await field(page, 'Action').selectOption('Ask a person');
  await field(page, 'Deadline').pressSequentially('{{da');
  await page.getByRole('option', { name: 'settings.days' }).click();
  expect((await review()).entry_action).toEqual({
    ...before.entry_action,
    expires_in: '{{settings.days}}d',
  });

  await page.keyboard.press('Escape');
  await page.keyboard.press('n');
  await choose(page, 'Notify');
  await page.keyboard.type('Paid ');
  expect(await saved(page, company, draft.id)).toMatchObject({
    [MAIN]: expect.stringContaining('"Paid '),
  });

  await field(page, 'Automation').selectOption('Other');
  await button(page, 'Undo').click();
  await node(page, 'Review').waitFor();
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
        expect((await saved(page, stage.company, draft.id))[file]).toBe(draft.files[file]);
        await button(page, 'Tidy up').click();
        expect((await saved(page, stage.company, draft.id))[file]).toContain('"position": { "x":');
      }
      const { files } = await company.admin.ok('GET', `/drafts/${draft.id}/difference`);
      expect(files.map(({ path, change }) => [path, change])).toEqual(
        automations.map((path) => [path, 'rearranged']),
      );
    }
  },
);
