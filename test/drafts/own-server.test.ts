import { useChromium } from '../support/browser.js';
import { bundleDoing } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { expenseFiles, finished, save, scriptReplies } from './support.js';

const stage = useStage(() => ({ COUNTERSIGN_MODEL: undefined, COUNTERSIGN_MODEL_URL: undefined }));
const { openAs } = useChromium(stage);

longTest(
  'with no model the assistant says so, and a draft is still tried and published',
  async () => {
    const { company } = stage;
    const { admin } = company;
    const draft = await admin.ok('POST', '/drafts', { name: 'Expenses' });
    const { installation } = await company.install(
      bundleDoing(null, { plugin: { platform_tools: ['create-automation'] } }),
    );
    const refusals = [
      await admin.post(`/drafts/${draft.id}/assistant-requests`, { message: 'Build it.' }),
      await admin.post(`/installations/${installation.id}/tools/create-automation`, {
        arguments: { description: 'Build it.' },
      }),
    ];
    expect(refusals.map(({ status, body }) => `${status} ${body.detail.slice(0, 18)}`)).toEqual([
      '409 No model is set up',
      '422 No model is set up',
    ]);
    expect(await admin.all('/drafts')).toHaveLength(1);

    await save(admin, draft, expenseFiles('expenses'));
    const page = await openAs(admin, `/drafts/${draft.id}?tab=assistant`);
    await page.getByText('No model is set up, so the assistant cannot work.').waitFor();
    await page.getByRole('tab', { name: 'Try' }).click();
    await page.getByRole('button', { name: 'Start with this input' }).click();
    await page.getByRole('button', { name: 'Reject' }).click();
    await page.getByText('The run completes in “Declined”.').waitFor();
    await page.getByRole('button', { name: 'Publish…' }).click();
    await page.getByRole('button', { name: 'Publish as revision 1' }).click();
    await page.getByText('It is published as revision 1.').waitFor();
  },
);

longTest('a request outlasts a stop and a kill of the server', async () => {
  const { company, model, server } = stage;
  const { admin } = company;
  await admin.ok('POST', '/models', {
    name: 'ours',
    model: 'small',
    url: `${model.url}/v1`,
    is_default: true,
  });
  const draft = await admin.ok('POST', '/drafts', { name: 'Expenses' });
  const never = () => new Promise(() => undefined);
  scriptReplies(model, never, never, { reply: 'Done', files: expenseFiles('expenses') });
  const request = await admin.ok('POST', `/drafts/${draft.id}/assistant-requests`, {
    message: 'Build it.',
  });

  for (const [calls, end] of [() => server.stop(), () => server.kill()].entries()) {
    await eventually('the call', () => model.requests.length > calls);
    await end();
    await server.start();
  }
  expect((await finished(admin, request)).status).toBe('staged');
  expect((await admin.ok('GET', `/drafts/${draft.id}`)).version).toBe(2);
});

longTest('a draft that a colleague deletes can be kept from an open tab', async () => {
  const { admin } = stage.company;
  const draft = await admin.ok('POST', '/drafts', { name: 'Trips' });
  const page = await openAs(admin, `/drafts/${draft.id}`);
  await page.getByText('What happens first?').waitFor();
  await admin.ok('DELETE', `/drafts/${draft.id}`);
  await page.getByLabel('Description').fill('Typed too late');
  await page.getByRole('button', { name: 'Keep it as a new draft' }).click();

  const [kept] = await eventually(
    'the new draft',
    async () => (await admin.all('/drafts')).length > 0 && admin.all('/drafts'),
  );
  expect((await admin.ok('GET', `/drafts/${kept.id}`)).files['automations/trips.json']).toContain(
    'Typed too late',
  );
});
