import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { approvalBundle, askFinance, bundleOf, BY_MAIL, extract } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { sendMail } from '../support/mail.js';
import { OWN_SERVER, useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';

const stage = useStage(OWN_SERVER);
const never = () => new Promise(() => undefined);

function wholeApproval(automation = {}) {
  const pay = { type: 'webhook', url: stage.outside.url, body: { run: '{{run.id}}' } };
  const tell = { type: 'notify', channel: 'email', to_role: 'finance', title: 'Paid {{run.id}}' };
  return bundleOf({
    automation,
    states: { assess: extract(), review: askFinance(), pay, tell },
    transitions: [
      ['assess', 'review'],
      ['review', 'pay'],
      ['pay', 'tell'],
    ],
  });
}

async function crashAndStart(whileDown = () => undefined) {
  await stage.server.kill();
  Object.assign(stage.model, { answer: () => '{"total": 1}' });
  Object.assign(stage.outside, { respond: () => ({}) });
  await whileDown();
  await stage.server.start();
}

/** An effect may be repeated after a crash, but only under the key of its first try. */
async function expectPaidOnce(runId) {
  const { company, outside, relay } = stage;
  expect(await company.ended(runId)).toMatchObject({ status: 'completed', state: 'tell' });
  const payments = outside.requests.filter(({ json }) => json.run === runId);
  expect(new Set(payments.map(({ headers }) => headers['idempotency-key'])).size).toBe(1);
  await relay.received(company.finance.email, runId);
  const mails = relay.to(company.finance.email).filter(({ subject }) => subject.includes(runId));
  expect(new Set(mails.map(({ messageId }) => messageId)).size).toBe(1);
  expect(await company.admin.all(`/decisions?run_id=${runId}`)).toHaveLength(1);
}

/** One run each that waits, is being paid, is being read, and was decided or mailed just now. */
async function runsInEveryState() {
  const { company, model, outside, server } = stage;
  model.answer = () => '{"total": 1}';
  const automation = await company.install(wholeApproval());
  const mailbox = await company.install(wholeApproval(BY_MAIL));
  const [waiting, paying, decided] = [
    await company.trigger(automation),
    await company.trigger(automation),
    await company.trigger(automation),
  ];
  await Promise.all([waiting, decided].map((id) => company.pendingDecision(id)));
  outside.respond = never;
  await company.decide(paying, 'approve');
  model.answer = never;
  const reading = await company.trigger(automation);
  await eventually('both calls', () => outside.requests.length && model.requests.length === 4);
  const [accepted] = await Promise.all([
    company.trigger(automation),
    company.decide(decided, 'approve'),
    sendMail(server, { to: mailbox.inbound_email, text: 'Total: 1' }),
  ]);
  return { undecided: [waiting, reading, accepted], decided: [paying, decided], mailbox };
}

async function expectAllToFinish({ undecided, decided, mailbox }) {
  const [{ run_id: mailed }] = await stage.company.mail(mailbox);
  await Promise.all([...undecided, mailed].map((id) => stage.company.decide(id, 'approve')));
  await Promise.all([...undecided, mailed, ...decided].map(expectPaidOnce));
}

test('after kill -9 of every process, runs in every state finish', async () => {
  const runs = await runsInEveryState();
  await crashAndStart();
  await expectAllToFinish(runs);
});

test("with Temporal's data deleted between two starts, runs in every state finish", async () => {
  const runs = await runsInEveryState();
  const temporalData = join(stage.server.dataDir, 'temporal');
  await crashAndStart(() => rm(temporalData, { recursive: true, maxRetries: 5 }));
  await expectAllToFinish(runs);
});

longTest('deadlines keep their instants through a crash', async () => {
  const { company } = stage;
  const soon = await company.start(approvalBundle({ review: { expires_in: '3s' } }));
  const later = await company.start(approvalBundle({ review: { expires_in: '7d' } }));
  const [lapsing, waiting] = await Promise.all(
    [soon, later].map((id) => company.pendingDecision(id)),
  );

  await crashAndStart(() => sleep(Date.parse(lapsing.expires_at) - Date.now()));

  const late = await company.finance.post(`/decisions/${lapsing.id}/resolve`, {
    option: 'approve',
  });
  expect(late.status).toBe(409);
  expect((await company.ended(soon)).state).toBe('lapsed');
  expect(await company.pendingDecision(later)).toEqual(waiting);
});
