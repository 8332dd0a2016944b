import { useChromium } from '../support/browser.js';
import { askFinance, bundleOf, outcome } from '../support/bundles.js';
import { useStage } from '../support/stage.js';
import { ask } from '../support/voting.js';

const stage = useStage();
const chromium = useChromium(stage);

const CLIENT = 'client@larkfield.example';
const button = (page, name) => page.getByRole('button', { name, exact: true });
const approve = (page) => button(page.getByRole('group', { name: 'Options' }), 'approve');

function askWithDraft(more = {}) {
  const draft = {
    type: 'artifact',
    name: 'Reply',
    artifact_type: 'email_draft',
    content: 'Subject: Yours\n\nWe pay 100.',
  };
  const review = askFinance({
    decision_options: [{ key: 'approve', send: { artifact: 'Reply', to: CLIENT } }, 'reject'],
    fields: [
      { key: 'total', label: 'Total', type: 'number', writes_to: 'trigger_data.total' },
      { key: 'iban', label: 'IBAN' },
    ],
    ...more,
  });
  const files = bundleOf({
    states: { draft, review, done: null },
    transitions: [
      ['draft', 'review'],
      ['review', 'done', outcome(['approve', 'reject'])],
    ],
  });
  return ask(stage.company, {}, { total: 100 }, files);
}

async function rewrite(person, decision, text) {
  const [{ id }] = (await decision.read(person)).artifacts;
  await person.ok('POST', `/artifacts/${id}/versions`, { content: `Subject: Yours\n\n${text}` });
}

test("entries outlast a reload and a colleague's edit, and only the words on the screen are sent", async () => {
  const { company, relay } = stage;
  const cleo = await company.addUser('cleo', { roles: ['finance'] });
  const decision = await askWithDraft();
  const page = await chromium.openAs(company.finance, decision.path);
  const message = page.getByLabel('Message');

  await page.getByLabel('Total').fill('1,060.00');
  await page.getByLabel('Note').fill('Less the discount');
  await message.fill('We pay 60.');
  await page.reload();
  await page.getByText('Save, send or discard what you have entered in “Reply”').waitFor();
  expect([await message.inputValue(), await approve(page).count()]).toEqual(['We pay 60.', 0]);

  await rewrite(cleo, decision, 'We pay 9000.');
  await page.getByText('has saved other words since you began').waitFor();
  await button(page, 'Discard changes').click();
  await button(page, 'Go on with the new version').click();
  expect(await message.inputValue()).toBe('We pay 9000.');
  await message.fill('We pay 1060.');
  await button(page, 'Save').click();
  await approve(page).click();

  expect((await decision.ended()).context).toMatchObject({
    trigger_data: { total: 1060 },
    decision: { note: 'Less the discount' },
  });
  expect((await relay.received(CLIENT, 'Yours')).text).toContain('We pay 1060.');
});

test('a vote in bulk shows what colleagues did, and leaves out what has entries of its own', async () => {
  const { company } = stage;
  const cleo = await company.addUser('cleo', { roles: ['finance'] });
  const [begun, changed] = [await askWithDraft(), await askWithDraft({ quorum: 2 })];
  await rewrite(cleo, changed, 'We pay 9000.');
  await changed.vote(cleo, 'approve', { fields: { iban: 'XX00 1234' } });
  const page = await chromium.openAs(company.finance, begun.path);
  await page.getByLabel('Total').fill('5');

  await page.getByRole('checkbox').first().check();
  await button(page, 'Select all').click();
  await button(page.getByRole('group', { name: 'Selected decisions' }), 'approve').click();
  await button(page, 'approve all').waitFor();
  expect(await page.getByRole('dialog').innerText()).toMatch(
    new RegExp(
      `Left out.*${begun.run_reference}.*IBAN is XX00 1234.*edited "Reply".*to ${CLIENT}`,
      's',
    ),
  );
  await button(page, 'approve all').click();
  await changed.ended();
  expect((await begun.read()).status).toBe('pending');
});
