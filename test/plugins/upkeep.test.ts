import { send } from '../support/api.js';
import { approvalBundle, bundleDoing, signalBundle } from '../support/bundles.js';
import { Services } from '../support/services.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';

let services;

const stage = useStage(async () => {
  services = await Services.start();
  return services.settings;
});

afterAll(() => services.remove());

const query = (statements) =>
  services.query(`SET search_path = countersign; SET countersign.system = 'on'; ${statements}`);

async function countOf(rows) {
  return Number((await query(`SELECT count(*) FROM ${rows}`))[0].count);
}

/** The upkeep runs at every start. */
async function restart() {
  await stage.server.stop();
  await stage.server.start();
}

function withFile(id) {
  return { id, encodedContextFiles: [{ fileName: `${id}.txt`, data: btoa(id) }] };
}

test('retention deletes old finished runs where it is set, and never a live run or its files', async () => {
  const { company } = stage;
  const files = approvalBundle({ automation: { trigger_config: { dedupe_key: '{{id}}' } } });
  const [pruned, forever] = [
    await company.install(files, { retention_days: 30 }),
    await company.install(files),
  ];
  const finish = async (automation, name) => {
    const id = await company.trigger(automation, withFile(name));
    await company.decide(id, 'approve');
    return (await company.ended(id)).id;
  };
  const [old, shared, kept] = [
    await finish(pruned, 'old'),
    await finish(pruned, 'shared'),
    await finish(forever, 'kept'),
  ];
  const live = (await company.admin.ok('POST', `/runs/${shared}/rerun`)).id;
  await company.pendingDecision(live);
  await query(
    `UPDATE runs SET created_at = created_at - interval '70 days',
      updated_at = updated_at - interval '70 days', finished_at = finished_at - interval '70 days'`,
  );
  const recent = await finish(pruned, 'recent');
  await eventually(
    'the mail to go',
    async () => (await countOf(`outgoing_mail WHERE status = 'queued'`)) === 0,
  );
  // Pruning passes over a run that is being indexed, and comes back only a minute later.
  await eventually(
    'the old runs to be indexed',
    async () =>
      (await countOf(`runs WHERE id IN ('${old}', '${shared}') AND NOT is_indexed`)) === 0,
  );
  await restart();

  await eventually(
    'the pruning',
    async () => (await company.admin.get(`/runs/${old}`)).status === 404,
  );
  expect((await company.admin.all('/runs')).map(({ id }) => id)).toEqual([recent, live, kept]);
  expect(await query('SELECT filename FROM attachments ORDER BY 1')).toEqual(
    ['kept.txt', 'recent.txt', 'shared.txt'].map((filename) => ({ filename })),
  );
  expect((await send('POST', pruned.webhook_url, withFile('old'))).body).toMatchObject({
    run_id: old,
    repeat: true,
  });
  await company.decide(live, 'approve');
  expect((await company.ended(live)).state).toBe('paid');
});

test('what has had its time goes: secrets and data of an uninstalled plugin, expired keys, old signals', async () => {
  const { company } = stage;
  const storing = (ttl) =>
    bundleDoing({ type: 'store', operation: 'set', key: 'a', value: 1, ttl });
  const [leaving, expiring, staying] = [
    await company.install(storing(), { secrets: { bank: 'the-bank-key' } }),
    await company.install(storing(0.001)),
    await company.install(storing()),
  ];
  for (const automation of [leaving, expiring, staying]) {
    await company.ended(await company.trigger(automation));
  }
  const path = `/installations/${leaving.installation.id}`;
  await company.admin.ok('DELETE', path);
  const waiting = await company.install(signalBundle({ timeout: '0.1s' }));
  await company.admin.ok('POST', `/installations/${waiting.installation.id}/signals`, {
    key: 'order:1',
  });
  await query(
    `UPDATE installations SET uninstalled_at = uninstalled_at - interval '1 hour'; UPDATE signals SET created_at = now() - interval '8 days'`,
  );

  expect((await company.ended(await company.trigger(waiting, { order: 1 }))).state).toBe('lapsed');
  await restart();
  await eventually(
    'the erasing',
    async () => (await company.admin.ok('GET', path)).secret_names.length === 0,
  );
  await eventually(
    'the expiry',
    async () => (await countOf('store_entries')) + (await countOf('signals')) === 1,
  );
  expect(await query('SELECT installation_id, keys FROM store_usage WHERE bytes > 0')).toEqual([
    { installation_id: staying.installation.id, keys: 1 },
  ]);
  expect(await company.runsOf(leaving)).toHaveLength(1);
});

test('a delivery is given up after a day', async () => {
  const { company, outside } = stage;
  outside.respond = () => ({ status: 503 });
  const { id } = await company.admin.ok('POST', '/event-subscriptions', {
    url: outside.url,
    events: ['run.completed'],
  });
  await company.ended(await company.start(bundleDoing(null)));
  await query(`UPDATE event_deliveries SET give_up_at = give_up_at - interval '1 day'`);

  const notice = await eventually(
    'a notice',
    async () => (await company.admin.all('/notifications'))[0],
  );
  expect(notice.body).toContain('503');
  expect(await company.admin.all(`/event-subscriptions/${id}/deliveries`)).toMatchObject([
    { status: 'failed', next_attempt_at: null },
  ]);
});

test('a full store refuses a new key, and still lets an old one change', async () => {
  const { company } = stage;
  const automation = await company.install(
    bundleDoing({ type: 'store', operation: 'increment', key: '{{trigger_data.key}}' }),
  );
  const count = async (key) => company.ended(await company.trigger(automation, { key }));
  await count('old');
  await query(
    `UPDATE store_usage SET keys = 1000000 WHERE installation_id = '${automation.installation.id}'`,
  );

  expect((await count('new')).error).toContain('1,000,000 keys');
  expect((await count('old')).status).toBe('completed');
});
