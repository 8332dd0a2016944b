import { expectAccessible, expectSound, screenshot, useChromium } from '../support/browser.js';
import { useStage } from '../support/stage.js';
import { button, choose, drag, field, nameIt, node, saved, tab } from './canvas-page.js';
import { expenseFiles, scriptReplies } from './support.js';

const stage = useStage();
const chromium = useChromium(stage);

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
  expect(Object.keys(await saved(page, stage.company, id))).toEqual([
    'automations/expenses.json',
    'plugin.json',
  ]);
});
