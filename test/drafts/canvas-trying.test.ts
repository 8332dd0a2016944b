import { expectSound, useChromium } from '../support/browser.js';
import { approvalBundle, askFinance, bundleOf, extract, outcome } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { button, choose, field, nameIt, node, saved, tab } from './canvas-page.js';
import { installAndOpen } from './support.js';

const stage = useStage();
const chromium = useChromium(stage);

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
  expect(
    JSON.parse((await saved(page, stage.company, draft.id))['tests/a.json']).expect.path,
  ).toEqual(['review', 'book', 'paid']);
});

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
