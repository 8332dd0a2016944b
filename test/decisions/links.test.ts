import { send } from '../support/api.js';
import { useChromium } from '../support/browser.js';
import { askFinance, bundleDoing, bundleOf, BY_MAIL, outcome } from '../support/bundles.js';
import { sendMail } from '../support/mail.js';
import { useStage } from '../support/stage.js';
import { ask, linkFor } from '../support/voting.js';

const stage = useStage();
const chromium = useChromium(stage);

function post(link, entries) {
  return send('POST', link, new URLSearchParams(entries).toString(), {
    'content-type': 'application/x-www-form-urlencoded',
  });
}

test("a scanner's GET and HEAD decide nothing, and then a POST does", async () => {
  const { company, relay } = stage;
  const fields = [
    { key: 'total', type: 'number', writes_to: 'trigger_data.total' },
    { key: 'urgent', type: 'boolean' },
  ];
  const decision = await ask(
    company,
    { fields, title: 'Pay {{trigger_data.vendor}}?' },
    {
      total: 5,
      vendor: '<script>x</script>',
      encodedContextFiles: [{ fileName: 'a.txt', data: btoa('abc') }],
    },
  );
  const link = await linkFor(relay, company.finance);
  await send('HEAD', `${link}?option=approve`);
  const page = await send('GET', `${link}?option=approve`);

  expect(page.body).toContain('Pay &#60;script&#62;');
  expect(page.body).not.toContain('<script');
  expect(
    (await send('GET', new URL(/href="([^"]+\/files\/[^"]+)"/.exec(page.body)[1], link))).body,
  ).toBe('abc');
  expect(await post(link, { option: 'approve', 'fields.total': 'many' })).toMatchObject({
    status: 422,
    body: expect.stringContaining('value="many"'),
  });
  expect((await decision.read()).status).toBe('pending');

  expect(
    (
      await post(link, {
        option: 'approve',
        'fields.total': '7',
        'fields.urgent': 'No',
        revision: 1,
      })
    ).body,
  ).toContain('recorded');
  expect((await decision.ended()).context.decision).toMatchObject({
    decided_by: company.finance.email,
    fields: { total: 7, urgent: false },
  });
  expect(
    (await company.admin.ok('GET', `${decision.path}/receipt`)).votes[0].credential,
  ).toMatchObject({ kind: 'link', issued_by: 'mail' });
});

test('a value that its field cannot hold is shown as it is, and stays if it is not touched', async () => {
  const { company, relay } = stage;
  const data = {
    date: '31.03.2027',
    select: 'CHF',
    boolean: 'yes',
    string: 'Mill Lane 4\nHarbourside',
    number: 1.125,
  };
  const fields = Object.keys(data).map((type) => ({
    key: type,
    type,
    writes_to: `trigger_data.${type}`,
    ...(type === 'select' && { options: ['EUR'] }),
  }));
  const decision = await ask(company, { fields }, data);
  const page = await chromium.open(await linkFor(relay, company.finance));
  await page.getByRole('button', { name: 'approve' }).click();

  const { context } = await company.ended(decision.run_id);
  expect([context.trigger_data, context.decision.changed]).toMatchObject([data, []]);
});

test("the first visit's link says that it is decided, and leaves the second alone", async () => {
  const { company, relay } = stage;
  const first = await ask(
    company,
    {},
    {},
    bundleOf({
      states: { review: askFinance(), paid: null },
      transitions: [
        ['review', 'review', outcome('reject')],
        ['review', 'paid', outcome('approve')],
      ],
    }),
  );
  const link = await linkFor(relay, company.finance);
  await post(link, { option: 'reject' });
  const second = await company.pendingDecision(first.run_id);

  expect((await send('GET', link)).body).toContain('Already decided');
  expect(await post(link, { option: 'approve' })).toMatchObject({
    status: 409,
    body: expect.stringContaining('Already decided'),
  });
  expect((await company.pendingDecision(first.run_id)).id).toBe(second.id);
});

test.each([{ roles: [] }, { active: false }])(
  'after %j the link is refused and shows nothing',
  async (change) => {
    const { company, relay } = stage;
    const decision = await ask(company, {});
    const link = await linkFor(relay, company.finance);
    await company.admin.ok('PATCH', `/users/${company.finance.id}`, change);

    for (const answer of [await send('GET', link), await post(link, { option: 'approve' })]) {
      expect(answer).toMatchObject({ status: 403, body: expect.not.stringContaining('Pay it?') });
    }
    expect((await decision.read()).status).toBe('pending');
  },
);

test('each reviewer has a link of their own, which no admin can read and which is no key', async () => {
  const { company, relay, server } = stage;
  const cleo = await company.addUser('cleo', { roles: ['finance'] });
  const decision = await ask(company, { quorum: 2 });
  const links = [await linkFor(relay, company.finance), await linkFor(relay, cleo)];
  const token = links[0].split('/').at(-1);
  await company.event(decision.run_id, 'mail_sent');

  expect([
    (await post(links[0], { option: 'approve' })).status,
    (await post(links[0], { option: 'approve' })).status,
  ]).toEqual([200, 409]);
  expect(
    JSON.stringify([
      await company.events(decision.run_id),
      await company.admin.all('/audit-log'),
      server.output,
    ]),
  ).not.toContain(token);
  expect((await server.as(token).get(decision.path)).status).toBe(401);
  expect((await post(links[1], { option: 'approve' })).body).toContain('The outcome is: approve');
});

test('a link that is forwarded to an automation stops working', async () => {
  const { company, relay, server } = stage;
  await ask(company, {});
  const link = await linkFor(relay, company.finance);
  const inbox = await company.install(bundleDoing(null, { automation: BY_MAIL }));
  await sendMail(server, { to: inbox.inbound_email, subject: 'Fwd: Pay it?', text: `> ${link}` });
  await company.mail(inbox);

  expect((await post(link, { option: 'approve' })).status).toBe(403);
});

test('with require_login, the mail leads to the app and has no link that decides', async () => {
  const { company, relay } = stage;
  const decision = await ask(company, { require_login: true });
  const { text } = await relay.received(company.finance.email, 'Pay it?');

  expect(text.match(/http\S+/g)).toEqual([`${stage.server.url}${decision.path}`]);
  expect(await decision.cast(company.finance, 'approve')).toBe('resolved');
});

test('a notice that is still queued when its run is cancelled is not sent', async () => {
  const { company, relay } = stage;
  relay.refuse = () => 451;
  const { run_id: runId } = await ask(company);
  await company.event(runId, 'mail_delayed');
  await company.admin.ok('POST', `/runs/${runId}/cancel`);

  const withdrawn = await company.event(runId, 'mail_withdrawn');
  expect(withdrawn.data.to).toEqual([company.finance.email]);
  expect(relay.to(company.finance.email)).toEqual([]);
});
