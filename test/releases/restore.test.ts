import { readdirSync } from 'node:fs';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readZip } from '#bundles/files';
import { send, signed } from '../support/api.js';
import { Browser } from '../support/browser.js';
import { zipOf } from '../support/bundles.js';
import { countersign } from '../support/command.js';
import { IS_LONG, longTest } from '../support/long.js';
import { Relay, sendMail } from '../support/mail.js';
import { startModel } from '../support/outside.js';
import { newFolder, removeFolder, ROOT, Server } from '../support/server.js';
import { Services } from '../support/services.js';
import { AWKWARD_TEXT, buildWorld, companyOf, FILE, HOOK_SECRET } from './world.js';

const RELEASES = readdirSync(join(ROOT, 'test/releases')).filter((name) => /^\d/.test(name));

let relay;
let model;
let folder;
let cleanUps;

beforeEach(async () => {
  [relay, model, folder] = await Promise.all([Relay.start(), startModel(), newFolder()]);
  cleanUps = [() => relay.close(), () => model.close(), () => removeFolder(folder)];
});

afterEach(async () => {
  for (const cleanUp of cleanUps.reverse()) {
    await cleanUp();
  }
});

async function newServer(settings = {}) {
  const server = await Server.prepare({ ...relay.settings, ...model.settings, ...settings });
  cleanUps.push(() => server.remove());
  return server;
}

function command(server, ...args) {
  return countersign([...args, '--json'], { cwd: folder, env: server.settings });
}

async function expectWhole(server, world) {
  const company = companyOf(server, world);
  const { admin } = company;
  const { runs, webhook } = world;
  const [decided] = await admin.all(`/decisions?run_id=${runs.finished}`);
  const [file] = await admin.all(`/runs/${runs.halfVoted}/attachments`);
  const repeat = await send(
    'POST',
    `${server.url}/webhooks/automation/${webhook.token}`,
    webhook.body,
    {
      ...signed(webhook.body, HOOK_SECRET),
      'idempotency-key': 'first',
    },
  );

  expect((await company.run(runs.finished)).context.trigger_data.vendor).toBe(AWKWARD_TEXT);
  expect(await admin.all('/runs?q=Söhne')).toHaveLength(3);
  expect(await admin.all(`/runs/${runs.undecided}/artifacts`)).toMatchObject([{ name: 'Note' }]);
  expect((await admin.get(`/attachments/${file.id}`)).bytes.equals(FILE)).toBe(true);
  expect(await admin.ok('GET', `/decisions/${decided.id}/receipt`)).toEqual(world.receipt);
  expect(await admin.ok('GET', '/public-key')).toMatchObject(world.publicKey);
  expect(repeat.body).toMatchObject({ repeat: true, run_id: runs.finished });
  expect((await new Browser(server).signIn(company.second.email)).status).toBe(201);
  const authorization = `Bearer ${HOOK_SECRET}`;
  await send('POST', server.url + world.eventsPath, { event_type: 'later' }, { authorization });
  expect(await admin.all('/connector-events')).toMatchObject([
    { event_type: 'later' },
    { event_type: 'noted' },
  ]);
  expect(await admin.all('/audit-log?type=backup.restored')).toHaveLength(1);
  // The first release had neither.
  if (world.draft) {
    expect(await admin.ok('GET', `/drafts/${world.draft.id}`)).toMatchObject(world.draft);
    expect(await admin.ok('GET', `/chats/${world.chat.id}`)).toMatchObject(world.chat);
  }
}

async function expectWaitingRunsToFinish(server, world) {
  const company = companyOf(server, world);
  const { sleeping, ...others } = world.runs;
  await company.decide(others.reading, 'approve');
  await company.decide(others.halfVoted, 'approve', { as: company.second });
  await sendMail(server, world.reply);
  const signals = `/installations/${world.signalledInstallation}/signals`;
  await company.admin.ok('POST', signals, { key: 'order:7' });

  for (const [name, id] of Object.entries(others)) {
    expect([name, (await company.ended(id)).status]).toEqual([name, 'completed']);
  }
  await relay.received(company.finance.email, `Done ${others.undecided}`);
  expect((await company.run(sleeping)).status).toBe('paused_for_input');
  expect((await company.admin.ok('GET', '/audit-log/verify')).valid).toBe(true);
}

longTest(
  'a running server is backed up, restored to an empty folder, held, and released',
  async () => {
    const original = await (await newServer()).start();
    const world = await buildWorld({ server: original, model, relay });
    const { json: backup } = await command(original, 'backup', 'nightly/');
    await original.kill();
    expect(backup).toMatchObject({ companies: 1, runs: 7, has_secret_key: true });
    expect(backup.file).toMatch(/nightly\/countersign-\w+\.zip$/);
    expect((await stat(backup.file)).mode & 0o777).toBe(0o600);

    Object.assign(model, { answer: () => '{"total": 120}', requests: [] });
    relay.messages = [];
    const server = await newServer();
    expect((await command(server, 'restore', backup.file)).json).toMatchObject({ held: true });
    await server.start();
    await expectWhole(server, world);
    const company = companyOf(server, world);
    await company.decide(world.runs.undecided, 'approve');
    await sleep(1500);
    expect([model.requests, relay.messages]).toEqual([[], []]);
    expect((await company.run(world.runs.undecided)).state).toBe('act');
    expect(server.output).toContain('countersign restore --release');
    expect(await server.isReady()).toBe(false);
    expect((await company.finance.ok('GET', '/session')).is_held).toBe(true);
    expect((await command(server, 'restore', backup.file)).json.error).toContain(
      'overwrites nothing',
    );

    expect((await command(server, 'restore', '--release')).json.released).toBe(true);
    await expectWaitingRunsToFinish(server, world);
    expect(await server.isReady()).toBe(true);

    const stopped = await command(original, 'backup', 'stopped.zip', '--no-keys');
    expect(stopped.json).toMatchObject({ runs: 7, has_secret_key: false });
    await writeFile(join(server.dataDir, 'secret-key'), 'an outdated key');
    expect((await command(server, 'backup')).json.has_secret_key).toBe(false);
    expect((await command(server, 'backup', 'no/such/folder.zip')).json.error).toContain('no/such');
  },
);

describe('on a PostgreSQL whose login is no superuser', () => {
  let services;

  beforeAll(async () => {
    services = await Services.start();
    await services.query("CREATE ROLE plain LOGIN PASSWORD 'plain'");
  });

  afterAll(() => services?.remove());

  async function serverOnEmptyDatabase(name) {
    await services.query(`CREATE DATABASE "${name}" OWNER plain`);
    return newServer({
      DATABASE_URL: `postgres://plain:plain@127.0.0.1:${services.ports.postgres}/${name}`,
      TEMPORAL_ADDRESS: services.settings.TEMPORAL_ADDRESS,
    });
  }

  // The oldest goes through every migration.
  test.each(IS_LONG ? RELEASES : RELEASES.slice(0, 1))(
    'what release %s stored opens whole, and its runs finish',
    async (release) => {
      const stored = join(ROOT, 'test/releases', release);
      const world = JSON.parse(await readFile(join(stored, 'world.json'), 'utf8'));
      const server = await serverOnEmptyDatabase(release);
      model.answer = () => '{"total": 120}';

      const restored = await command(server, 'restore', join(stored, 'backup.zip'), '--release');
      expect(restored.json).toMatchObject({ runs: 7, held: false });
      await server.start();
      await expectWhole(server, world);
      await companyOf(server, world).decide(world.runs.undecided, 'approve');
      await expectWaitingRunsToFinish(server, world);
      expect((await command(server, 'backup')).json.runs).toBeGreaterThanOrEqual(7);
    },
  );

  longTest('a backup that will not do is refused with the cause, and changes nothing', async () => {
    const good = join(ROOT, 'test/releases', RELEASES[0], 'backup.zip');
    const bytes = await readFile(good);
    const server = await serverOnEmptyDatabase('refusals');
    const refusalOf = async (content, env = {}) => {
      await writeFile(join(folder, 'bad.zip'), content);
      const settings = { ...server.settings, ...env };
      const { status, json } = await command({ settings }, 'restore', 'bad.zip');
      return status === 1 && json.error;
    };
    const changed = async (path, change) => {
      const files = await readZip(bytes);
      return zipOf(files.set(path, change(Buffer.from(files.get(path)).toString())));
    };
    const withManifest = (change) =>
      changed('manifest.json', (text) => ({ ...JSON.parse(text), ...change }));

    expect(await refusalOf(bytes.subarray(0, -100))).toContain('cut short');
    expect(await refusalOf(await withManifest({ format: 2 }))).toContain('newer release');
    expect(await refusalOf(await withManifest({ migrations: ['9999'] }))).toContain(
      'newer release',
    );
    expect(await refusalOf(await withManifest({ keys: {} }))).toContain('COUNTERSIGN_SECRET_KEY');
    expect(
      await refusalOf(await changed('tables/runs.tsv', (text) => text.replace('120', '999'))),
    ).toContain('table runs is damaged');
    expect(await refusalOf(bytes, { COUNTERSIGN_SECRET_KEY: 'another' })).toContain('not the key');
    expect(readdirSync(server.dataDir)).toEqual([]);
    expect((await command(server, 'restore', 'absent.zip')).status).toBe(2);
    expect((await command(server, 'restore', good)).json).toMatchObject({ held: true });
  });

  test('a schedule does not make up for the time between the backup and the restore', async () => {
    const server = await serverOnEmptyDatabase('schedules');
    const before = new Date();
    await command(server, 'restore', join(ROOT, 'test/releases', RELEASES[0], 'backup.zip'));

    const [{ scheduled_until }] = await services.query(
      `SET countersign.system = 'on';
       SELECT scheduled_until FROM countersign.automations WHERE schedules <> ''`,
      server.settings.DATABASE_URL,
    );
    expect(scheduled_until.getTime()).toBeGreaterThanOrEqual(before.getTime());
  });
});
