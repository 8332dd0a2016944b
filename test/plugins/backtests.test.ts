import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expectSound, screenshot, useChromium } from '../support/browser.js';
import { askFinance, bundleOf, extract, outcome, zipOf } from '../support/bundles.js';
import { newFolder, removeFolder, ROOT } from '../support/server.js';
import { useStage } from '../support/stage.js';
import { backtestOf } from './support.js';

const stage = useStage();
const chromium = useChromium(stage);

const FIELDS = [{ key: 'total', type: 'number', writes_to: 'invoice.total' }];

function invoices({
  limit = 500,
  review = 'review',
  prompt = 'Extract the total.',
  ask = {},
} = {}) {
  return bundleOf({
    plugin: {
      slug: 'invoices',
      settings_schema: [{ key: 'limit', type: 'number', default: limit }],
    },
    states: {
      read: extract({ system_prompt: prompt }),
      [review]: askFinance({ fields: FIELDS, ...ask }),
      pay: { type: 'webhook', url: `${stage.outside.url}/pay` },
      paid: { type: 'notify', channels: ['email'], to_role: 'finance', title: 'Paid' },
      closed: null,
    },
    transitions: [
      [
        'read',
        'pay',
        { type: 'threshold', field: 'invoice.total', operator: 'lt', value: '{{settings.limit}}' },
      ],
      ['read', review, 'fallback'],
      [review, 'pay', outcome('approve')],
      [review, 'closed', outcome('reject')],
      ['pay', 'paid'],
    ],
  });
}

/** Five finished runs. The model misreads the last, and a reviewer corrects it. */
async function history() {
  const { company, model } = stage;
  const automation = await company.install(invoices());
  const cases = [
    [100],
    [700, 'approve'],
    [800, 'reject'],
    [5000, 'reject'],
    [3000, 'approve', { total: 3300 }],
  ];
  const ids = [];
  for (const [total, option, fields] of cases) {
    model.answer = () => JSON.stringify({ total });
    const id = await company.trigger(automation, { printed: fields?.total ?? total });
    await (option && company.decide(id, option, { fields }));
    ids.push((await company.ended(id)).id);
  }
  return { ...automation, ids };
}

const backtest = (...args) => backtestOf(stage.company, ...args);

async function countersign(...args) {
  const env = {
    ...process.env,
    COUNTERSIGN_URL: stage.server.url,
    COUNTERSIGN_API_KEY: stage.company.admin.key,
  };
  return (
    await promisify(execFile)(process.execPath, [join(ROOT, 'bin/countersign.js'), ...args], {
      env,
    })
  ).stdout;
}

test('a higher limit turns up exactly the rejected invoice that would now be paid, and nothing is sent', async () => {
  const { company, outside, model } = stage;
  const past = await history();
  const traces = async () => [
    outside.requests.length,
    model.requests.length,
    ...(await Promise.all(['/runs', '/decisions'].map((path) => company.admin.all(path)))),
    await company.finance.all('/notifications'),
  ];
  const before = await traces();

  expect(await backtest(past, invoices({ limit: 1000 }))).toMatchObject({
    status: 'completed',
    total: 5,
    changed: 1,
    skipping_person: 1,
    // The invoice of 700 was approved, and is now paid without that.
    unasked: 1,
    items: [
      {
        run_id: past.ids[2],
        skips_person: true,
        before: { state: 'closed', decisions: [{ outcome: 'reject' }] },
        after: { status: 'completed', state: 'paid', decisions: [] },
      },
    ],
  });
  expect(await countersign('backtest', 'invoices', '--set', 'limit=9000')).toMatch(
    /RUN-4: completed in "closed" after reject.*no person[^]*2 of 5 runs[^]*Another 2 would end the same/,
  );
  expect(await traces()).toEqual(before);
  expect(
    (
      await company.finance.post(`/installations/${past.installation.id}/backtests`, {
        revision: 1,
      })
    ).status,
  ).toBe(403);
});

test('a renamed state changes nothing, and an answer that was never given is not made up', async () => {
  const past = await history();
  const wouldAsk = {
    skips_person: false,
    after: { status: 'would_ask', state: 'review', would_ask: 'request_decision' },
  };

  expect(await backtest(past, invoices({ review: 'check' }))).toMatchObject({
    total: 5,
    changed: 0,
    unasked: 0,
  });
  expect((await backtest(past, invoices({ limit: 50 }))).items).toMatchObject([
    { run_id: past.ids[0], ...wouldAsk },
  ]);
  expect(
    (await backtest(past, invoices({ ask: { quorum: 2 } }), { limit: 2 })).items,
  ).toMatchObject([wouldAsk, wouldAsk]);
});

test('a changed prompt can be tried on the model, against what reviewers confirmed', async () => {
  const { model } = stage;
  const past = await history();
  model.answer = (prompt) => `{"total": ${/"printed": (\d+)/.exec(prompt)[1]}}`;
  model.requests.length = 0;

  await backtest(past, invoices(), { call_model: true });
  expect(model.requests).toEqual([]);
  const { field_scores } = await backtest(past, invoices({ prompt: 'Read the printed total.' }), {
    call_model: true,
  });
  expect(field_scores).toEqual([
    { path: 'invoice.total', compared: 4, right_before: 3, right_after: 4 },
  ]);
});

test('a run is saved as an offline test that passes', async () => {
  await history();
  const saved = await countersign('save-test', 'RUN-5');
  const folder = await newFolder();
  await writeFile(
    join(folder, 'bundle.zip'),
    await zipOf({ ...invoices(), 'tests/saved.json': saved }),
  );

  expect(JSON.parse(saved).expect).toEqual({
    path: ['read', 'review', 'pay', 'paid'],
    status: 'completed',
  });
  expect(await countersign('test', join(folder, 'bundle.zip'))).toMatch(/1 passed/);
  await removeFolder(folder);
});

test('the upgrade page and the settings show what a backtest finds', async () => {
  const { company } = stage;
  const { installation } = await history();
  await company.upload(invoices({ limit: 1000 }));
  const page = await chromium.openAs(company.admin, `/installations/${installation.id}/upgrade`);
  await page.getByRole('button', { name: 'Run a backtest' }).click();

  await page.getByText('1 of 5 runs would end differently. In 1, a person decided').waitFor();
  expect(await page.getByRole('link', { name: /^RUN-/ }).allTextContents()).toEqual(['RUN-3']);
  await expectSound(page, 'backtest');

  await page.goto(`/installations/${installation.id}`);
  await page.getByRole('tab', { name: 'Settings' }).click();
  await page.getByLabel('limit').fill('9.000');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page
    .getByText(/a number such as/)
    .first()
    .waitFor();
  await page.getByLabel('limit').fill('9000');
  await page.getByRole('button', { name: 'Run a backtest' }).click();
  await page.getByText('2 of 5 runs would end differently.').waitFor();
  await screenshot(page, 'settings-backtest');
});
