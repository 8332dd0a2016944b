import { askFinance, bundleOf, outcome } from '../support/bundles.js';
import { useStage } from '../support/stage.js';
import { editMain, installAndOpen, save } from './support.js';

const stage = useStage();

const COUNT = { type: 'store', operation: 'increment', key: 'seen', output_key: 'count' };
const compared = (field, operator, value) => ({ type: 'threshold', field, operator, value });

/** As the web app begins to follow a past run. */
async function follow(at, runId) {
  const { admin } = stage.company;
  const { given, ...start } = await admin.ok('GET', `/runs/${runId}/test?for_draft=true`);
  return admin.ok('POST', `${at}/walks`, { ...start, follows: given });
}

async function passes(draft, test) {
  const { admin } = stage.company;
  await save(admin, draft, { 'tests/saved.json': test });
  const { errors, tests } = await admin.ok('GET', `/drafts/${draft.id}/check`);
  expect([errors, tests]).toMatchObject([[], [{ failures: [], passed: true }]]);
}

test("the walk of a past run has its environment and what it read from the store, but the draft's defaults", async () => {
  const { company } = stage;
  const manifest = (limit) => ({
    settings_schema: [{ key: 'limit', type: 'number', default: limit }],
  });
  const files = bundleOf({
    plugin: manifest(1),
    states: { count: COUNT, review: askFinance(), live: null, passed: null },
    transitions: [
      ['count', 'live', compared('run.environment', 'eq', 'production')],
      ['count', 'review', compared('count.value', 'gt', '{{settings.limit}}')],
      ['count', 'passed', 'fallback'],
      ['review', 'passed', outcome(['approve', 'reject'])],
    ],
  });
  const { automation, draft, at } = await installAndOpen(company, files, {
    environment: 'staging',
  });
  await company.ended(await company.trigger(automation, {}));
  const second = await company.trigger(automation, {});
  await company.pendingDecision(second);

  const walk = await follow(at, second);
  expect([walk.path, walk.warnings]).toEqual([
    ['count', 'review'],
    ['In "count": it gives what it gave before.'],
  ]);
  await passes(draft, walk.test);
  await save(company.admin, draft, { 'plugin.json': { ...files['plugin.json'], ...manifest(5) } });
  expect((await follow(at, second)).path).toEqual(['count', 'passed']);
});

test('a run that read the store beside a call is saved as a test that passes', async () => {
  const { company, outside } = stage;
  const actions = [COUNT, { type: 'webhook', url: outside.url }];
  const files = bundleOf({
    states: { count: { type: 'composite', actions }, again: null, first: null },
    transitions: [
      ['count', 'again', compared('count.value', 'gt', 1)],
      ['count', 'first', 'fallback'],
    ],
  });
  const { automation, draft } = await installAndOpen(company, files);
  for (const store of [undefined, { seen: 1 }]) {
    const { id } = await company.ended(await company.trigger(automation, {}));
    const test = await company.admin.ok('GET', `/runs/${id}/test`);
    expect(test.store).toEqual(store);
    await passes(draft, test);
  }
});

test('a walk is a test that passes after a renaming and with dice, and says what a trigger would refuse', async () => {
  const { company } = stage;
  const files = bundleOf({
    automation: { trigger_config: { input_schema: { total: 'number' } } },
    states: {
      roll: {
        type: 'script',
        code: 'return [new Date().getUTCFullYear(), Math.random()];',
        output_key: 'dice',
      },
      check: askFinance(),
      done: null,
    },
    transitions: [
      ['roll', 'check'],
      ['check', 'done', outcome(['approve', 'reject'])],
    ],
  });
  const { draft, at } = await installAndOpen(company, files);
  await editMain(company.admin, draft, ({ states }) => (states[2].result = { dice: '{{dice}}' }));

  const walk = await company.admin.ok('POST', `${at}/walks`, {
    trigger_data: { total: '1.200,50' },
    now: '2021-06-01T00:00:00Z',
    given: { review: 'approve', check: 'approve' },
  });
  expect([walk.status, walk.warnings]).toEqual([
    'completed',
    [expect.stringMatching(/would refuse this input.*total/)],
  ]);
  expect(walk.result.dice[0]).toBe(2021);
  await passes(draft, walk.test);
});
