import { readdirSync } from 'node:fs';
import { screenshot, useChromium } from '../support/browser.js';
import { approvalBundle, exampleBundle } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { button, field, nameIt, node, saved } from './canvas-page.js';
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
