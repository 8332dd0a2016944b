import { setTimeout as sleep } from 'node:timers/promises';
import { gate, installChat, openStream, script } from '../chat/support.js';
import { send } from '../support/api.js';
import { approvalBundle, bundleDoing, triggeredBy } from '../support/bundles.js';
import { Company } from '../support/company.js';
import { IS_LONG, longTest } from '../support/long.js';
import { sendMail } from '../support/mail.js';
import { startHttpService, startModel, streaming } from '../support/outside.js';
import { Server } from '../support/server.js';
import { Services } from '../support/services.js';
import { eventually } from '../support/waiting.js';

let services;
let outside;
let apis;
let workers;
let smtp;
let company;

const everyProcess = () => [...(apis ?? []), ...(workers ?? []), smtp];
const hookOn = ({ url }, automation) => `${url}/webhooks/automation/${automation.webhook_token}`;

beforeAll(async () => {
  [services, outside] = await Promise.all([Services.start(), startHttpService(() => sleep(100))]);
  const startAs = (role, settings) =>
    Server.start({ ...services.settings, ...settings }, ['--role', role]);
  const api = () => startAs('api', { COUNTERSIGN_DRAIN_SECONDS: '2' });
  [apis, workers, smtp] = await Promise.all([
    Promise.all([api(), api()]),
    Promise.all([startAs('worker'), startAs('worker')]),
    startAs('smtp'),
  ]);
});

beforeEach(async () => {
  company = await Company.create(apis[0]);
});

afterAll(async () => {
  await Promise.all(everyProcess().map((server) => server?.remove()));
  await Promise.all([services?.remove(), outside?.close()]);
});

test('two api processes share one rate limit', async () => {
  const automation = await company.install(
    bundleDoing(null, { automation: { trigger_config: { rate_limit_per_minute: 7 } } }),
  );
  const answers = await Promise.all(
    Array.from({ length: 12 }, (_, index) => send('POST', hookOn(apis[index % 2], automation), {})),
  );

  expect(answers.map(({ status }) => status).sort()).toEqual([
    ...Array(7).fill(200),
    ...Array(5).fill(429),
  ]);
  expect((await workers[0].operator.get('/companies')).status).toBe(404);
});

longTest(
  'a chat that one api process answers is busy on the other, and can be stopped and retried there',
  async () => {
    const model = await startModel();
    try {
      const own = { name: 'ours', model: 'small', url: `${model.url}/v1`, is_default: true };
      await company.admin.ok('POST', '/models', own);
      const { path } = await installChat(company);
      script(model, streaming(['So far', gate()]), 'All of it');
      const stream = await openStream(company.finance, path, { message: 'Hello' });
      await stream.next('text');
      const at = `/chats/${(await stream.next('started')).chat_id}`;
      const elsewhere = apis[1].as(company.finance.key);

      expect((await elsewhere.post(`${at}/messages`, { message: 'Well?' })).status).toBe(409);
      await elsewhere.ok('POST', `${at}/stop`);
      expect((await stream.next('done')).turn.status).toBe('stopped');
      expect((await elsewhere.ok('POST', `${at}/retry`)).reply).toBe('All of it');
      expect((await company.finance.ok('GET', at)).turns).toMatchObject([{ reply: 'All of it' }]);
    } finally {
      await model.close();
    }
  },
);

/** As a load balancer does: it takes turns among those that say they are ready, and retries nothing. */
let turn = 0;
function readyApi() {
  return eventually('a ready api', async () => {
    const api = apis[(turn += 1) % 2];
    return (await api.isReady().catch(() => false)) && api;
  });
}

test('a rolling restart under load fails no request and loses no run', async () => {
  const triggers = triggeredBy(['webhook', { rate_limit_per_minute: 9999 }], ['inbound_email', {}]);
  const automation = await company.install(
    approvalBundle({ payUrl: outside.url, automation: triggers }),
  );
  const finance = async () => (await readyApi()).as(company.finance.key);
  const statuses = [];
  const mailed = [];
  let isRestarting = true;
  const keepDoing = async (work) => {
    for (let count = 0; isRestarting; count += 1) {
      await work(count);
      await sleep(300);
    }
  };
  const approvePending = async () => {
    for (const { id } of await (await finance()).all('/decisions?status=pending')) {
      await (await finance()).ok('POST', `/decisions/${id}/resolve`, { option: 'approve' });
    }
  };
  const mail = (count) =>
    sendMail(smtp, {
      from: `v${count}@larkfield.example`,
      to: automation.inbound_email,
      subject: `Mail ${count}`,
    }).then(
      () => mailed.push(`Mail ${count}`),
      // There is one listener. While it is away nothing is accepted, and senders try again.
      () => undefined,
    );
  const waiting = await company.start(approvalBundle({ review: { assigned_role: 'nobody' } }));
  const heldAnswer = company.admin.get(`/runs/${waiting}?wait=60`);

  const load = Promise.all([
    keepDoing(async () =>
      statuses.push((await send('POST', hookOn(await readyApi(), automation), {})).status),
    ),
    keepDoing(mail),
    keepDoing(approvePending),
  ]);
  const restarts = (async () => {
    for (const server of IS_LONG ? everyProcess() : [apis[0], workers[0]]) {
      await server.stop();
      await server.start();
    }
  })().finally(() => (isRestarting = false));
  await Promise.all([load, restarts]);

  expect(new Set(statuses)).toEqual(new Set([200]));
  expect(await heldAnswer).toMatchObject({ status: 200, body: { id: waiting, finished_at: null } });
  await company.mail(automation, mailed.length);
  const runs = await eventually('every run to end', async () => {
    await approvePending();
    const all = await company.runsOf(automation);
    return all.every(({ state, status }) => state === 'paid' && status === 'completed') && all;
  });
  expect(runs.filter(({ trigger_type }) => trigger_type === 'webhook')).toHaveLength(
    statuses.length,
  );
  expect(runs.map(({ context }) => context.trigger_data.subject)).toEqual(
    expect.arrayContaining(mailed),
  );
  expect(outside.requests.map(({ json }) => json.run).sort()).toEqual(
    runs.map(({ id }) => id).sort(),
  );
}, 240_000);

test('two workers fire each schedule once, and one goes on when the other dies', async () => {
  const files = bundleDoing(null, { automation: triggeredBy(['schedule', { every: '1s' }]) });
  const automations = [await company.install(files), await company.install(files)];
  const firings = (count) =>
    eventually(`${count} firings of each`, async () => {
      const runs = await Promise.all(automations.map((automation) => company.runsOf(automation)));
      return runs.every(({ length }) => length >= count) && runs.flat();
    });
  await firings(3);
  await workers[1].kill();

  const fired = (await firings(5)).map(
    (run) => run.automation_id + run.context.trigger_data.triggered_at,
  );
  expect(new Set(fired).size).toBe(fired.length);
});

longTest(
  'a stream that reaches a stopping process is not told that its run has ended',
  async () => {
    const runId = await company.start(approvalBundle());
    const stopping = apis[0].stop();
    await eventually('the drain', async () => !(await apis[0].isReady()));

    const { status } = await company.admin.get(`/runs/${runId}/events`, {
      accept: 'text/event-stream',
    });
    await stopping;

    expect(status).toBe(200);
  },
);
