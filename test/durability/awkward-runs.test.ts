import {
  approvalBundle,
  askFinance,
  bundleDoing,
  bundleOf,
  BY_MAIL,
  extract,
  outcome,
} from '../support/bundles.js';
import { IS_LONG } from '../support/long.js';
import { sendMail } from '../support/mail.js';
import { useStage } from '../support/stage.js';

const stage = useStage();

test('a run finishes on its own revision after an upgrade renames its state', async () => {
  const { company } = stage;
  const files = approvalBundle();
  const automation = await company.install(files);
  const before = await company.trigger(automation);
  await company.pendingDecision(before);

  const renamed = JSON.stringify(files)
    .replaceAll('"review"', '"check"')
    .replaceAll('paid', 'done');
  const { revision } = await company.upload(JSON.parse(renamed));
  const path = `/installations/${automation.installation.id}`;
  const upgraded = await company.admin.ok('PATCH', path, { revision });
  const after = await company.trigger(automation);
  await company.decide(before, 'approve');
  await company.decide(after, 'approve');

  expect(upgraded.automations[0].webhook_url).toBe(automation.webhook_url);
  expect(await company.ended(before)).toMatchObject({ revision: 1, state: 'paid' });
  expect(await company.ended(after)).toMatchObject({ revision: 2, state: 'done' });
});

test('a 5 MB payload passes a model, a decision and a webhook whole', async () => {
  const { company, model, outside } = stage;
  model.answer = () => '{"total": 1}';
  const text = 'Zeile für Zeile. '.repeat(300_000);
  const forward = { type: 'webhook', url: outside.url, body: { text: '{{trigger_data.text}}' } };
  const actions = [extract(), askFinance(), forward];
  const runId = await company.start(bundleDoing({ type: 'composite', actions }), { text });

  await company.decide(runId, 'approve');

  expect((await company.ended(runId)).status).toBe('completed');
  expect(outside.requests[0].json.text === text).toBe(true);
});

// The short form is just long enough for the workflow to continue as new.
test('a loop of many visits with pauses completes', async () => {
  const { company } = stage;
  const [laps, statesPerLap] = IS_LONG ? [500, 10] : [110, 2];
  const names = Array.from({ length: statesPerLap - 1 }, (_, n) => `step_${n}`);
  const step = { type: 'notify', channel: 'in_app', title: 'Passed' };
  const runId = await company.start(
    bundleOf({
      states: {
        ...Object.fromEntries(names.map((name, n) => [name, n === 0 ? step : null])),
        review: askFinance(),
        done: null,
      },
      transitions: [
        ...names.map((name, n) => [name, names[n + 1] ?? 'review']),
        ['review', names[0], outcome('reject')],
        ['review', 'done', outcome('approve')],
      ],
    }),
  );

  for (let lap = 1; lap <= laps; lap += 1) {
    await company.decide(runId, lap < laps ? 'reject' : 'approve');
  }

  expect((await company.ended(runId)).status).toBe('completed');
  const visits = (await company.events(runId)).filter(({ type }) => type === 'state_entered');
  expect(visits).toHaveLength(laps * statesPerLap + 1);
}, 400_000);

test('a loop without a pause fails after 1,000 states', async () => {
  const { company } = stage;
  const states = { ping: null, pong: null };
  const transitions = [
    ['ping', 'pong'],
    ['pong', 'ping'],
  ];

  const run = await company.ended(await company.start(bundleOf({ states, transitions })));

  expect(run.error).toContain('1,000 states');
});

describe('NUL and lone surrogates become U+FFFD', () => {
  const AWKWARD = 'a\u0000b\ud800c';
  const CLEAN = 'a\ufffdb\ufffdc';

  test('from a webhook, a model, a reviewer, a response, a setting and a bundle', async () => {
    const { company, model, outside } = stage;
    model.answer = () =>
      `${JSON.stringify({ [AWKWARD]: AWKWARD })}<artifact name="r" type="report">${AWKWARD}</artifact>`;
    outside.respond = () => ({ body: { note: AWKWARD } });
    const actions = [
      extract({ output_schema: undefined }),
      askFinance({ title: `${AWKWARD} {{settings.note}}` }),
      { type: 'webhook', url: outside.url },
    ];
    const files = bundleDoing({ type: 'composite', actions });
    const runId = await company.start(files, { note: AWKWARD }, { settings: { note: AWKWARD } });

    const decision = await company.decide(runId, 'approve', { note: AWKWARD });

    expect(decision).toMatchObject({ title: `${CLEAN} ${CLEAN}`, note: CLEAN });
    expect((await company.ended(runId)).context).toMatchObject({
      trigger_data: { note: CLEAN },
      invoice: { [CLEAN]: CLEAN },
      webhook_response: { json: { note: CLEAN } },
    });
    expect(await company.admin.all(`/runs/${runId}/artifacts`)).toMatchObject([{ content: CLEAN }]);
  });

  test('from a mail, a name and a search', async () => {
    const { company, server } = stage;
    const automation = await company.install(bundleDoing(null, { automation: BY_MAIL }));
    const raw = 'From: a@larkfield.example\r\nSubject: =?utf-8?Q?a=00b?=\r\n\r\nc\u0000d\r\n';
    const envelope = { from: 'a@larkfield.example', to: automation.inbound_email };
    await sendMail(server, { envelope, raw });

    const [mail] = await company.mail(automation);

    const { context } = await company.ended(mail.run_id);
    expect(context.trigger_data).toMatchObject({ subject: 'a\ufffdb', body: 'c\ufffdd' });
    expect(await company.admin.all('/runs?q=c%00d')).toHaveLength(1);
    const user = await company.admin.ok('PATCH', `/users/${company.finance.id}`, { name: AWKWARD });
    expect(user.name).toBe(CLEAN);
  });
});
