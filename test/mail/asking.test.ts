import { setTimeout as sleep } from 'node:timers/promises';
import { askVendor, bundleDoing, bundleOf, questionBundle } from '../support/bundles.js';
import { replyTo, sendMail } from '../support/mail.js';
import { ask, sendOn, VENDOR } from '../support/questions.js';
import { reportOn } from '../support/reports.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';

const stage = useStage();
const stateAtEnd = async (runId) => (await stage.company.ended(runId)).state;
const typesOf = async (runId) => (await stage.company.events(runId)).map(({ type }) => type);

describe('the question', () => {
  test('has a signed address, both parts, and a delivery state', async () => {
    const config = { body: 'Is **this** right?', cc: ['ops@harbour.example'], from_name: 'Buying' };
    const { runId, asked } = await ask(stage, config);

    expect(asked.replyTo.text).toMatch(/^[a-z\d-]{20,64}@in\.localhost$/);
    expect(asked.envelope).toEqual({
      from: asked.replyTo.text,
      to: [VENDOR, 'ops@harbour.example'],
    });
    expect(asked.from.value).toEqual([{ name: 'Buying', address: 'countersign@harbour.example' }]);
    expect(asked.html).toContain('<strong>this</strong>');
    expect(asked.text).toContain('Is **this** right?');
    expect(asked.headers.get('auto-submitted')).toBe('auto-generated');
    await stage.company.event(runId, 'mail_sent');
    expect(await stage.company.run(runId)).toMatchObject({
      status: 'paused_for_input',
      context: { reply: { recipients: [VENDOR], wait_for: 'email_reply' } },
    });
  });

  test("goes to the installation's address for the role, else the bundle's, else the users", async () => {
    const { company, relay } = stage;
    const config = { to: undefined, recipient_role: 'finance' };
    const plugin = { role_addresses: { finance: '{{trigger_data.to}}' } };
    const role_addresses = { finance: 'desk@larkfield.example' };
    const cases = [
      [role_addresses.finance, questionBundle(config, { plugin }), { role_addresses }],
      [VENDOR, questionBundle(config, { plugin }), {}],
      [company.finance.email, questionBundle(config), {}],
    ];
    for (const [expected, files, request] of cases) {
      const runId = await company.start(files, { to: VENDOR }, request);
      expect((await relay.received(expected, runId)).envelope.to).toEqual([expected]);
    }
  });

  test('to a role that nobody has warns at installing, and is an error', async () => {
    const files = questionBundle({ to: undefined, recipient_role: 'driver' });
    const automation = await stage.company.install(files);
    expect(JSON.stringify(automation.installation.warnings)).toContain('driver');
    const run = await stage.company.ended(await stage.company.trigger(automation));
    expect(run).toMatchObject({ status: 'failed', error: expect.stringContaining('"driver"') });
  });

  test('uses a template, and names the run if the template is missing', async () => {
    const { company, relay } = stage;
    const files = { 'templates/ask.json': { slug: 'ask', subject: 'Form {{run.id}}', body: 'Hi' } };
    const bare = { subject: undefined, body: undefined, output_key: undefined };
    const to = `vendor@${company.domain}`;
    const first = await company.start(questionBundle({ template: 'ask' }, { files }), { to });
    expect((await relay.received(to, `Form ${first}`)).text.trim()).toBe('Hi');

    const second = await company.start(questionBundle({ ...bare, template: 'gone' }), { to });
    const { reference } = await company.run(second);
    const asked = await relay.received(to, reference);
    expect(asked.text).toContain(reference);
    await sendMail(stage.server, replyTo(asked));
    expect((await company.ended(second)).context.driver_notification.body).toBe('Yes, go ahead.');
  });

  test('is sent from the plain address where the relay takes no other', async () => {
    stage.relay.refuseSender = (address) => address !== 'countersign@harbour.example' && 553;
    const { runId, asked } = await ask(stage);
    expect(asked.envelope.from).toBe('countersign@harbour.example');
    await sendMail(stage.server, reportOn(asked, 'failed'));
    expect(await stateAtEnd(runId)).toBe('bounced');
  });

  test('is not sent without a file that it should have', async () => {
    const runId = await stage.company.start(questionBundle({ attach: ['Contract'] }), {
      to: VENDOR,
    });
    expect((await stage.company.ended(runId)).error).toContain('"Contract"');
    expect(await typesOf(runId)).not.toContain('reply_requested');
  });
});

describe('reminders', () => {
  test('go out in the same thread, and a reply to one ends the wait', async () => {
    const { runId, asked } = await ask(stage, { remind_after: ['1s', '1h'] });
    const reminder = await stage.relay.received(VENDOR, `Re: Question ${runId}`);
    expect(reminder.inReplyTo).toBe(asked.messageId);
    expect(reminder.text).toMatch(/reminder[^]*May we pay/);
    await sendMail(stage.server, replyTo(reminder));
    expect(await stateAtEnd(runId)).toBe('answered');
  });

  test('stop once the wait has ended', async () => {
    const { runId } = await ask(stage, { remind_after: '2s' });
    await stage.company.admin.ok('POST', `/runs/${runId}/cancel`);
    const before = await typesOf(runId);
    await sleep(3000);
    const later = (await typesOf(runId)).slice(before.length);
    expect(later).not.toContain('reminder_due');
  });
});

describe('no answer', () => {
  test('takes the timeout transition, and a late reply is only attached', async () => {
    const { runId, asked } = await ask(stage, { timeout: '2s' });
    expect(await stateAtEnd(runId)).toBe('lapsed');
    const late = await sendOn(stage, runId, replyTo(asked));
    expect(late).toMatchObject({
      kind: 'reply',
      reason: expect.stringContaining('after the wait'),
    });
  });

  test('never takes an automatic transition', async () => {
    const runId = await stage.company.start(bundleDoing(askVendor({ timeout: '1s' })), {
      to: VENDOR,
    });
    expect(await stage.company.ended(runId)).toMatchObject({ status: 'failed', state: 'act' });
  });
});

describe('delivery', () => {
  test('that is still being tried is recorded, and a failure ends the wait', async () => {
    const { runId, asked } = await ask(stage);
    const delay = await sendOn(stage, runId, reportOn(asked, 'delayed'));
    expect(delay).toMatchObject({ kind: 'bounce', delayed: true });
    expect((await stage.company.run(runId)).status).toBe('paused_for_input');

    await sendMail(stage.server, reportOn(asked, 'failed'));
    expect(await stateAtEnd(runId)).toBe('bounced');
    expect(await typesOf(runId)).toEqual(expect.arrayContaining(['mail_delayed', 'mail_bounced']));
  });

  test('failure in plain words is a bounce too', async () => {
    const { runId, asked } = await ask(stage);
    await sendMail(stage.server, {
      envelope: { from: '', to: asked.envelope.from },
      from: 'MAILER-DAEMON@mx.larkfield.example',
      subject: 'failure notice',
      text: `I could not deliver your message. This is a permanent error.\n\n<${VENDOR}>:\n550 No such user`,
    });
    expect(await stateAtEnd(runId)).toBe('bounced');
  });

  test.each([VENDOR, 'forwarded@elsewhere.example'])(
    'to one of two, as %s, is enough to go on waiting',
    async (failed) => {
      const other = 'otto@larkfield.example';
      const { runId, asked } = await ask(stage, {}, [VENDOR, other]);
      await sendOn(stage, runId, reportOn(asked, 'failed', failed));
      await sendMail(stage.server, replyTo(asked, { from: other }));
      expect(await stateAtEnd(runId)).toBe('answered');
    },
  );

  test("ends as bounced on the relay's 5xx", async () => {
    stage.relay.refuse = () => 550;
    expect(await stateAtEnd(await stage.company.start(questionBundle(), { to: VENDOR }))).toBe(
      'bounced',
    );
  });

  test('ends as bounced if the mail is unsent at the deadline, and it then stays unsent', async () => {
    stage.relay.refuse = () => 451;
    const runId = await stage.company.start(questionBundle({ timeout: '2s' }), { to: VENDOR });
    expect(await stateAtEnd(runId)).toBe('bounced');
    stage.relay.refuse = () => undefined;
    await stage.company.event(runId, 'mail_withdrawn');
    expect(stage.relay.messages.filter(({ subject }) => subject.includes(runId))).toEqual([]);
  });

  test('follows once when the relay is back', async () => {
    const { company, relay } = stage;
    await relay.close();
    const runId = await company.start(questionBundle(), { to: VENDOR });
    await company.event(runId, 'mail_delayed').finally(() => relay.open());
    await company.event(runId, 'mail_sent');
    expect(relay.messages.filter(({ subject }) => subject.includes(runId))).toHaveLength(1);
  });
});

test('a reply that arrives before the relay has confirmed the mail resumes the run', async () => {
  stage.relay.onMessage = (asked) => sendMail(stage.server, replyTo(asked));
  expect(await stateAtEnd(await stage.company.start(questionBundle(), { to: VENDOR }))).toBe(
    'answered',
  );
});

test('in a loop, a reply ends only the visit that it answers', async () => {
  const { company, relay, server } = stage;
  const files = bundleOf({
    states: { ask: askVendor(), done: null },
    transitions: [
      ['ask', 'done', { type: 'field_match', field: 'reply.body', value: 'Done' }],
      ['ask', 'ask', 'fallback'],
    ],
  });
  const runId = await company.start(files, { to: VENDOR });
  const first = await relay.received(VENDOR, runId);
  await sendOn(stage, runId, replyTo(first, { text: 'Not yet' }));
  const second = await eventually(
    'the second question',
    () => relay.to(VENDOR).filter(({ subject }) => subject.includes(runId))[1],
  );

  const stale = await sendOn(stage, runId, replyTo(first, { text: 'Done' }));
  expect(stale.reason).toContain('after the wait had ended');
  expect((await company.run(runId)).status).toBe('paused_for_input');
  await sendMail(server, replyTo(second, { text: 'Done' }));
  expect(await stateAtEnd(runId)).toBe('done');
});
