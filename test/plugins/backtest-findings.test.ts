import { setTimeout as sleep } from 'node:timers/promises';
import { asTexts } from '../drafts/support.js';
import { askFinance, bundleDoing, bundleOf, outcome } from '../support/bundles.js';
import { useStage } from '../support/stage.js';
import { backtestOf, finishedBacktest } from './support.js';

const stage = useStage();

const PLUGIN = { slug: 'bills', settings_schema: [{ key: 'tier', type: 'string', default: 'a' }] };
const NOTHING = { changed: 0, skipping_person: 0, unasked: 0, calling: 0, removed: 0 };
const isSmall = (value) => ({
  type: 'threshold',
  field: 'trigger_data.total',
  operator: 'lt',
  value,
});

/** Installs the bundle, and gives it one finished run for each of the options. Null decides nothing. */
async function ran(files, ...options) {
  const { company } = stage;
  const automation = await company.install(files);
  const ids = [];
  for (const option of options) {
    const id = await company.trigger(automation, { total: 500 });
    await (option && company.decide(id, option));
    ids.push((await company.ended(id)).id);
  }
  return { ids, on: (changed, more) => backtestOf(company, automation, changed, more) };
}

describe('where every way ends in the same state', () => {
  const bills = (transitions, { first = 'review', ask = {}, ...more } = {}) => {
    const states = {
      review: askFinance(ask),
      pay: { type: 'webhook', url: `${stage.outside.url}/pay` },
      done: null,
    };
    return bundleOf({ plugin: PLUGIN, states: { [first]: null, ...states }, transitions, ...more });
  };
  const ways = ({ reject = 'done', timeout = 'done' } = {}) => [
    ['review', 'pay', outcome('approve')],
    ['review', reject, outcome('reject')],
    ['review', timeout, 'timeout'],
    ['pay', 'done'],
  ];

  test('a rejected bill that would be paid is found, and so is a payment before the decision', async () => {
    const { ids, on } = await ran(bills(ways()), 'approve', 'reject');
    const paidNow = { run_id: ids[1], new_calls: ['pay'] };

    expect(await on(bills(ways()))).toMatchObject(NOTHING);
    expect(await on(bills(ways({ reject: 'pay' })))).toMatchObject({
      calling: 1,
      items: [paidNow],
    });
    const payingFirst = [
      ['pay', 'review'],
      ['review', 'done', outcome(['approve', 'reject'])],
    ];
    expect(await on(bills(payingFirst, { first: 'pay' }))).toMatchObject({
      unasked: 1,
      items: [{ ...paidNow, skips_person: true }],
    });
    const failingAfter = [
      ['pay', 'done', isSmall(1)],
      ['pay', 'review', 'error'],
      ['review', 'done'],
    ];
    expect((await on(bills(failingAfter, { first: 'pay' }))).skipping_person).toBe(2);
    expect(await on(bills(ways(), { automation: { slug: 'other' } }))).toMatchObject({
      changed: 2,
      removed: 2,
    });
  });

  test('silence that would now pay is found, and nothing is made up for a longer deadline', async () => {
    const ask = { expires_in: '0.2s' };
    const { on } = await ran(bills(ways(), { ask }), null);

    expect(await on(bills(ways(), { ask }))).toMatchObject(NOTHING);
    expect(await on(bills(ways({ timeout: 'pay' }), { ask }))).toMatchObject({ calling: 1 });
    expect(await on(bills(ways(), { ask, first: 'pay' }))).toMatchObject({ skipping_person: 1 });
    expect((await on(bills(ways(), { ask: { expires_in: '1h' } }))).items).toMatchObject([
      { after: { status: 'would_ask', state: 'review' } },
    ]);
  });
});

test('a limit is followed into a table, a script and a key of the data store', async () => {
  const limited = (read, { limit = 100 } = {}) =>
    bundleOf({
      plugin: PLUGIN,
      states: {
        read: { ...read, output_key: 'found' },
        review: askFinance(),
        paid: null,
        closed: null,
      },
      transitions: [
        ['read', 'paid', isSmall('{{found.first.limit | default: found.value | default: 0}}')],
        ['read', 'review', 'fallback'],
        ['review', 'paid', outcome('approve')],
        ['review', 'closed', outcome('reject')],
      ],
      files: {
        'tools/limits.json': {
          name: 'Limits',
          description: 'By tier',
          parameters: [{ name: 'tier', type: 'string' }],
          source: {
            type: 'static',
            config: {
              data: [
                { tier: 'a', limit },
                { tier: 'b', limit: 1000 },
              ],
            },
          },
        },
      },
    });
  const lookup = { type: 'lookup', tool: 'limits', arguments: { tier: '{{settings.tier}}' } };
  const script = {
    type: 'script',
    code: 'return { value: context.settings.tier === "a" ? 100 : 1000 };',
  };
  const store = { type: 'store', operation: 'get', key: 'limit:{{settings.tier}}' };
  const otherTier = { settings: { tier: 'b' } };
  const { company } = stage;

  const { on } = await ran(limited(lookup), 'reject');
  expect(await on(limited(lookup))).toMatchObject(NOTHING);
  expect(await on(limited(lookup, { limit: 1000 }))).toMatchObject({ skipping_person: 1 });
  expect(await on(limited(lookup), otherTier)).toMatchObject({ skipping_person: 1 });

  for (const [read, status] of [
    [script, 'completed'],
    [store, 'would_ask'],
  ]) {
    const files = limited(read);
    files['plugin.json'] = { ...files['plugin.json'], slug: read.type };
    const past = await ran(files, 'reject');
    expect(await past.on(files)).toMatchObject(NOTHING);
    expect((await past.on(files, otherTier)).items).toMatchObject([{ after: { status } }]);
  }
  expect(await company.admin.all('/runs')).toHaveLength(3);
});

test('a run that would start another automation is found, and a step that writes the time changes nothing', async () => {
  const files = (sibling, settings_schema = []) => {
    const actions = [
      {
        type: 'script',
        code: "return Date.now() - Date.parse(context.now) < 60_000 ? 'in time' : 'late';",
        output_key: 'when',
      },
      { type: 'store', operation: 'set', key: 'last', value: '{{now}}', output_key: 'kept' },
      { type: 'start_automation', automation: sibling, data: { at: '{{kept.value}}' } },
    ];
    const other = (slug) =>
      bundleDoing(null, { automation: { slug, name: slug } })['automations/main.json'];
    return bundleOf({
      plugin: { slug: 'bills', settings_schema },
      states: { work: { type: 'composite', actions }, late: null, done: null },
      transitions: [
        ['work', 'late', { type: 'field_match', field: 'when', value: 'late' }],
        ['work', 'done', 'fallback'],
      ],
      files: { 'automations/archive.json': other('archive'), 'automations/pay.json': other('pay') },
    });
  };
  const { on } = await ran(files('archive'), null);

  expect(await on(files('archive', PLUGIN.settings_schema))).toMatchObject(NOTHING);
  expect((await on(files('pay'))).items).toMatchObject([{ new_calls: ['work'] }]);
});

test("a draft's backtest finds a second approver who is skipped, where the installed revision skips the first", async () => {
  const { company } = stage;
  const through = (...names) =>
    bundleOf({
      plugin: PLUGIN,
      states: {
        start: null,
        ...Object.fromEntries(names.map((name) => [name, askFinance({ title: name })])),
        paid: null,
      },
      transitions: ['start', ...names].map((name, index) => [name, names[index] ?? 'paid']),
    });
  const { installation, plugin, ...automation } = await company.install(through('lead', 'cfo'));
  const runId = await company.trigger(automation, {});
  await company.decide(runId, 'approve');
  await company.decide(runId, 'approve');
  await company.ended(runId);
  await company.upload(through('cfo'));
  await company.admin.ok('PATCH', `/installations/${installation.id}`, { revision: 2 });

  const draft = await company.admin.ok('POST', '/drafts', {
    plugin_id: plugin.id,
    files: asTexts(through()),
  });
  const begun = await company.admin.ok('POST', `/drafts/${draft.id}/backtests`, {
    installation_id: installation.id,
  });
  expect(await finishedBacktest(company, begun)).toMatchObject({ unasked: 1 });
});

test('votes are counted again under new rules, and against a shorter deadline', async () => {
  const { company } = stage;
  const voted = (ask) =>
    bundleOf({
      plugin: { ...PLUGIN, settings_schema: [{ key: 'voters', type: 'number', default: 2 }] },
      states: {
        review: askFinance({ quorum: '{{settings.voters}}', expires_in: '1h', ...ask }),
        paid: null,
        closed: null,
        lapsed: null,
      },
      transitions: [
        ['review', 'paid', outcome('approve')],
        ['review', 'closed', outcome(['reject', 'no_quorum'])],
        ['review', 'lapsed', 'timeout'],
      ],
    });
  const voters = [
    company.finance,
    await company.addUser('second', { roles: ['finance'] }),
    await company.addUser('third', { roles: ['finance'] }),
  ];
  const automation = await company.install(voted());
  const runId = await company.trigger(automation, {});
  const { id } = await company.pendingDecision(runId);
  await sleep(20);
  for (const [index, option] of ['approve', 'reject', 'reject'].entries()) {
    await voters[index].ok('POST', `/decisions/${id}/resolve`, { option });
  }
  await company.ended(runId);
  const endsOf = async (ask, more) =>
    (await backtestOf(company, automation, voted(ask), more)).items.map(
      ({ after }) => `${after.status} ${after.state}`,
    );

  expect(await endsOf({ title: 'Other words' })).toEqual([]);
  expect(await endsOf({}, { settings: { voters: 1 } })).toEqual(['completed paid']);
  expect(await endsOf({ quorum: 3 })).toEqual(['would_ask review']);
  expect(await endsOf({ expires_in: '0.01s' })).toEqual(['completed lapsed']);
});
