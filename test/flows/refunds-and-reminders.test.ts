import { send, signed } from '../support/api.js';
import { exampleBundle } from '../support/bundles.js';
import { useStage } from '../support/stage.js';

const stage = useStage();

const SECRET = 'the-shared-secret';

async function callSigned({ webhook_url }, payload) {
  const body = JSON.stringify(payload);
  return (await send('POST', webhook_url, body, signed(body, SECRET))).body;
}

test('a first small refund passes, and a person decides the next, within what was asked for', async () => {
  const { company } = stage;
  const lead = await company.addUser('lena', { roles: ['support_lead'] });
  const automation = await company.install(await exampleBundle('refund-approval'), {
    secrets: { shop_secret: SECRET },
  });
  const ask = (request_id, more) =>
    callSigned(automation, {
      request_id,
      order: '1042',
      customer: 'mia@example.com',
      amount: 40,
      currency: 'EUR',
      ...more,
    });
  const resultOf = async ({ result_url }) =>
    (await send('GET', `${result_url}?wait=60`)).body.result;
  expect([automation.plugin.warnings, automation.installation.warnings]).toEqual([[], []]);

  expect(await resultOf(await ask('R-1'))).toMatchObject({ approved: true, amount: 40 });
  expect((await ask('R-1')).repeat).toBe(true);

  const second = await ask('R-2');
  await company.decide(second.run_id, 'approve', { as: lead, fields: { amount: 400 } });
  expect((await company.pendingDecision(second.run_id)).description).toContain(
    'Nothing has been refunded: the amount must be above 0 and at most 40, and was 400.',
  );
  await company.decide(second.run_id, 'approve', { as: lead, fields: { amount: 25 } });
  expect(await resultOf(second)).toMatchObject({
    approved: true,
    amount: 25,
    decided_by: lead.email,
  });

  const foreign = await ask('R-3', { customer: 'noor@example.com', currency: 'KWD' });
  await company.decide(foreign.run_id, 'reject', { as: lead, note: 'Already replaced.' });
  expect(await resultOf(foreign)).toMatchObject({ approved: false, reason: 'Already replaced.' });
});

test('the weekly report starts one reminder for each invoice, which a payment ends', async () => {
  const { company, outside, relay } = stage;
  const invoice = (number) => ({
    number,
    customer: 'Birch, Oak & Co',
    email: 'pay@birch.example',
    amount: 840,
    currency: 'EUR',
    due_date: '2026-11-15',
  });
  outside.respond = () => ({ body: { invoices: [invoice('A-7'), invoice('A-8')] } });
  const { installation, plugin } = await company.install(await exampleBundle('overdue-invoices'), {
    settings: { ledger_url: outside.url, patience: '1s' },
    secrets: { ledger_token: 'the-ledger-token', payments_secret: SECRET },
  });
  const [reminder, weekly] = ['reminder', 'weekly-report'].map((slug) =>
    installation.automations.find((one) => one.slug === slug),
  );
  expect([plugin.warnings, installation.warnings]).toEqual([[], []]);
  await callSigned(reminder, { invoice: 'A-7' });

  const report = await company.ended(await company.startByHand(weekly));
  const [paid, unpaid] = report.context.reminders.run_ids;
  expect(report.result).toEqual({ overdue: 2 });
  const mail = await relay.received(company.finance.email, 'Overdue invoices: 2');
  expect(mail.attachments[0].content.toString()).toContain('A-8,"Birch, Oak & Co",840,EUR');
  expect((await company.ended(paid)).state).toBe('paid');
  expect((await company.pendingDecision(unpaid)).title).toContain('has not paid invoice A-8');

  await callSigned(reminder, { invoice: 'A-8' });
  await company.decide(unpaid, 'remind');
  expect((await company.ended(unpaid)).state).toBe('paid');
  const entered = (await company.events(unpaid)).filter(({ type }) => type === 'state_entered');
  expect(entered.filter(({ state }) => state === 'remind')).toHaveLength(1);

  await company.ended(await company.startByHand(weekly));
  expect(await company.runsOf(reminder)).toHaveLength(2);
});
