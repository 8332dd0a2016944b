import { readFile, stat, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { useScratchFolder } from '#cli/testing/scratch';
import { Company } from '../support/company.js';
import { longTest } from '../support/long.js';
import { startHttpService } from '../support/outside.js';
import { ROOT, Server } from '../support/server.js';
import { eventually } from '../support/waiting.js';
import { BIN, countersign, launch, replaceIn, writeFiles } from '../support/command.js';

const scratch = useScratchFolder();
let server;
let company;

beforeAll(async () => {
  server = await Server.start({ COUNTERSIGN_DEMO: 'true' });
  company = await Company.create(server);
});
afterAll(() => server?.remove());

const as = ({ key }) => ({
  cwd: scratch(),
  env: { COUNTERSIGN_URL: server.url, COUNTERSIGN_API_KEY: key },
});

test("the tutorial's own commands lead to a decided run", async () => {
  const page = await readFile(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const blocks = [...page.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, commands]) => commands);
  await symlink(server.dataDir, scratch('.countersign'));
  // Outside the checkout, the real npx would look the name up in the registry.
  const script = ['npx() { shift; node "$BIN" "$@"; }', ...blocks].join('\n');
  const env = { BIN, COUNTERSIGN_URL: server.url };
  // Its stdin is a socket, so bash may take itself for a remote shell and read the user's files.
  const args = ['--norc', '-euo', 'pipefail', '-c', script];
  const result = await launch('bash', args, { cwd: scratch(), env }).ended;

  expect(result).toMatchObject({ status: 0, stderr: '' });
  for (const text of [
    '5 passed, 0 failed',
    'Pay 480 for a train ticket?',
    'Completed in "approved"',
    'Went from revision 2 to 1',
  ]) {
    expect(result.stdout).toContain(text);
  }
});

test('a kept key is private, and goes to no other server', async () => {
  const run = (args, input) => countersign(args, { cwd: scratch(), input });
  expect((await run(['login', '--api-url', server.url], 'wrong')).status).toBe(1);
  await run(['login', '--api-url', `${server.url}/api/v1/`], `${server.operator.key}\n`);
  expect((await stat(scratch('.config/countersign/credentials.json'))).mode & 0o777).toBe(0o600);
  expect((await run(['whoami', '--json'])).json).toEqual({ access: 'operator', url: server.url });

  const other = await startHttpService();
  const elsewhere = await run(['whoami', '--api-url', other.url]);
  await other.close();
  expect(elsewhere.status).toBe(2);
  expect(other.requests).toEqual([]);

  await run(['logout']);
  expect((await run(['whoami'])).status).toBe(2);
});

longTest('push --watch outlasts a broken save, and the lists show what happened', async () => {
  const run = (...args) => countersign(args, as(company.admin));
  await run('init', '--name', 'Expenses');
  await writeFiles(scratch(), {
    'tools/rates.json': {
      name: 'Rates',
      description: 'By day',
      source: { type: 'static', config: { data: [] } },
    },
  });
  const { json: installed } = await run('install', '--environment', 'dev', '--json');

  const watching = launch(
    process.execPath,
    [BIN, 'push', '--watch', '--installation', 'dev'],
    as(company.admin),
  );
  const printed = (text) => eventually(text, () => watching.output.stdout.includes(text));
  try {
    await printed('expenses@dev is at revision 1');
    await replaceIn(scratch('automations/expense.json'), '"3d"', '"soon"');
    await printed('The bundle is not valid');
    await replaceIn(scratch('automations/expense.json'), '"soon"', '"5d"');
    await printed('expenses@dev is at revision 2');
  } finally {
    watching.child.kill('SIGINT');
  }
  expect((await watching.ended).status).toBe(0);

  const [automation] = installed.automations;
  await company.ended(await company.startByHand(automation, { amount: 'a lot' }));
  const purpose = 'ink\u001b[2J\u009b\u202e\nforged';
  const { id, run_reference } = await company.pendingDecision(
    await company.startByHand(automation, { amount: 500, purpose }),
  );
  const [plugins, tools, runs, errors, metrics, logs, decisions, refused] = await Promise.all([
    run('plugins', 'list'),
    run('tools', 'list'),
    run('runs', 'list', '--automation', 'expense', '--limit', '1', '--json'),
    run('errors'),
    run('metrics', '--json'),
    run('logs', run_reference),
    run('decisions', 'list'),
    run('decisions', 'resolve', id, 'approve', '--json'),
  ]);
  expect(plugins.stdout).toMatch(/expenses +Expenses +0.1.0 +2 +dev \(2\)/);
  expect(tools.stdout).toMatch(/expenses@dev +rates +static/);
  expect(runs.json.items).toMatchObject([{ status: 'paused_for_decision', revision: 2 }]);
  expect(errors.stdout).toContain('"a lot", which is no number');
  expect(metrics.json.items).toMatchObject([{ slug: 'expense', total: 2, counts: { failed: 1 } }]);
  expect(logs.stdout).toContain('Entered "review"');
  expect(decisions.stdout).toContain('ink\uFFFD[2J\uFFFD\uFFFD forged');
  expect(refused).toMatchObject({ status: 1, json: { status: 403 } });
});

test('a second install warns, and is put right with uninstall and configure', async () => {
  const { admin } = await Company.create(server);
  const run = async (...args) => (await countersign([...args, '--json'], as(admin))).json;
  await run('init', '--name', 'Expenses');
  const first = await run('install');
  const second = await run('install', '--set', 'limit=10');

  expect(first.warnings).toEqual([]);
  expect(second.warnings).toEqual([expect.stringContaining(`configure ${first.id}`)]);
  expect((await run('uninstall', second.id)).status).toBe('uninstalled');
  await run('configure', 'expenses', '--set', 'limit=10');
  expect(await admin.all('/installations')).toMatchObject([
    { id: first.id, settings: { limit: 10 } },
  ]);
});

test('verify finds any change to an audit export', async () => {
  const { admin } = company;
  await company.addUser('odd', { roles: ['a;=b "é"'] });
  const csv = await admin.ok('GET', '/audit-log/export');
  const rows = csv.trimEnd().split('\r\n');
  const verdict = await admin.ok('GET', '/audit-log/verify');
  await writeFiles(scratch(), {
    'key.json': await admin.ok('GET', '/public-key'),
    'checkpoint.json': verdict.checkpoint,
    'verdict.json': `\uFEFF${JSON.stringify(verdict)}`,
    'twice.json': JSON.stringify(verdict).replace('"sequence":', '"sequence":1,"sequence":'),
    whole: csv,
    column: csv.replace(',operator,', ',somebody,'),
    entry: csv.replaceAll('Harbour', 'Harbor'),
    gap: rows.toSpliced(2, 1).join('\r\n'),
    cut: rows.slice(0, -1).join('\r\n'),
  });
  const options = ['--checkpoint', 'checkpoint.json', '--public-key', 'key.json', '--json'];
  const files = ['whole', 'column', 'entry', 'gap', 'cut'];
  expect(
    await Promise.all(
      files.map((file) => countersign(['verify', file, ...options], { cwd: scratch() })),
    ),
  ).toMatchObject([
    { status: 0, json: { valid: true, origin_verified: true, entries: rows.length - 1 } },
    { status: 1, json: { broken_at: 1 } },
    { status: 1, json: { broken_at: 1 } },
    { status: 1, json: { broken_at: 2, message: expect.stringContaining('with filters') } },
    { status: 1, json: { valid: false } },
  ]);

  const statusWith = async (file) =>
    (await countersign(['verify', 'whole', ...options.with(1, file)], { cwd: scratch() })).status;
  expect(await Promise.all(['verdict.json', 'twice.json'].map(statusWith))).toEqual([0, 1]);
});
