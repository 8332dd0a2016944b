import { signed } from '../support/api.js';
import { exampleBundle } from '../support/bundles.js';
import { sendMail } from '../support/mail.js';
import { promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';

const stage = useStage();
const SECRETS = { webhook_secret: 'signing-secret-1', erp_token: 'erp-token-4711' };
const REPORT = '## Summary\nLarkfield Paper bills for twelve boxes.';

function modelReads(fields) {
  const invoice = { vendor: 'Larkfield Paper', total: 1200.5, currency: 'EUR', ...fields };
  stage.model.answer = () =>
    `${JSON.stringify(invoice)}\n<artifact name="Invoice review" type="report">${REPORT}</artifact>`;
}

async function install() {
  return stage.company.install(await exampleBundle('invoice-approval'), {
    settings: { erp_url: `${stage.outside.url}/invoices` },
    secrets: SECRETS,
  });
}

async function postInvoice() {
  const body = JSON.stringify({ note: 'Total due: 1,200.50' });
  return stage.company.trigger(await install(), body, signed(body, SECRETS.webhook_secret));
}

test('an invoice mail is read, reviewed, booked and announced', async () => {
  const { company, server, model, outside, relay } = stage;
  modelReads();
  const automation = await install();
  await sendMail(server, {
    to: automation.inbound_email,
    subject: 'Invoice 2041',
    text: 'Total due: 1,200.50 EUR',
    attachments: [{ filename: 'invoice.txt', content: 'Twelve boxes of paper' }],
  });

  const [{ run_id: runId }] = await company.mail(automation);
  const { id } = await company.pendingDecision(runId);
  const decision = await company.finance.ok('GET', `/decisions/${id}`);
  expect(promptOf(model.requests[0])).toContain('Total due: 1,200.50 EUR');
  expect(decision).toMatchObject({
    title: 'Pay Larkfield Paper 1,200.50 EUR?',
    assigned_role: 'finance',
    artifacts: [{ name: 'Invoice review', type: 'report', content: REPORT, valid: true }],
  });
  const file = await company.finance.get(`/attachments/${decision.attachments[0].id}`);
  expect(file.body).toBe('Twelve boxes of paper');
  expect(await company.run(runId)).toMatchObject({ status: 'paused_for_decision' });
  await relay.received(company.finance.email, 'Pay Larkfield Paper');
  expect(outside.requests).toEqual([]);

  await company.decide(runId, 'approve');

  expect(await company.ended(runId)).toMatchObject({
    reference: 'INV-1',
    status: 'completed',
    result: { outcome: 'approved' },
  });
  expect(outside.requests).toMatchObject([
    {
      url: '/invoices',
      headers: { authorization: `Bearer ${SECRETS.erp_token}` },
      json: { reference: 'INV-1', invoice: { total: 1200.5 }, approved_by: company.finance.email },
    },
  ]);
  const mail = await relay.received(company.finance.email, 'INV-1 approved');
  expect(mail.html).toContain('<strong>Larkfield Paper</strong>');
});

test('a total that the reviewer corrects upwards needs a second, different person', async () => {
  const { company, outside } = stage;
  modelReads();
  const both = await company.addUser('bo', { roles: ['finance', 'controller'] });
  const controller = await company.addUser('cleo', { roles: ['controller'] });
  const runId = await postInvoice();

  await company.decide(runId, 'approve', { as: both, fields: { total: 12_005 } });
  const second = await company.pendingDecision(runId);
  const again = await both.post(`/decisions/${second.id}/resolve`, { option: 'approve' });
  expect(again.status).toBe(403);
  await company.decide(runId, 'approve', { as: controller });

  await company.ended(runId);
  expect(outside.requests[0].json).toMatchObject({
    invoice: { total: 12_005 },
    countersigned_by: controller.email,
  });
  expect((await company.event(runId, 'field_corrected')).data).toMatchObject({
    from: 1200.5,
    to: 12_005,
  });
});

test('a rejection needs a reason and books nothing', async () => {
  const { company, outside } = stage;
  modelReads();
  const runId = await postInvoice();

  await expect(company.decide(runId, 'reject')).rejects.toThrow(/422.*needs a note/);
  await company.decide(runId, 'reject', { note: 'Never ordered' });

  expect((await company.ended(runId)).result).toEqual({
    outcome: 'rejected',
    reason: 'Never ordered',
  });
  expect(outside.requests).toEqual([]);
});

test('an invoice that the model cannot read is approved only with its total filled in', async () => {
  const { company, model, outside } = stage;
  model.answer = () => 'I cannot read this.';
  const runId = await postInvoice();

  await expect(company.decide(runId, 'approve')).rejects.toThrow(/422.*Total.* is required/);
  const fields = { vendor: 'Larkfield Paper', total: 80, currency: 'EUR' };
  await company.decide(runId, 'approve', { fields });

  await company.ended(runId);
  expect(outside.requests[0].json.invoice).toEqual(fields);
});

test('an invoice that the accounting system refuses goes back to finance', async () => {
  const { company, outside } = stage;
  modelReads();
  outside.respond = () => ({ status: 422 });
  const runId = await postInvoice();
  await company.decide(runId, 'approve');

  expect((await company.pendingDecision(runId)).description).toContain('answered 422');
  outside.respond = () => ({});
  await company.decide(runId, 'send_again');

  expect(await company.ended(runId)).toMatchObject({ state: 'approved' });
  expect(outside.requests).toHaveLength(2);
});

test('nobody approves an invoice that they entered themselves', async () => {
  const { company } = stage;
  modelReads();
  const colleague = await company.addUser('fay', { roles: ['finance'] });
  const { id } = await install();
  const run = await company.finance.ok('POST', `/automations/${id}/runs`, { trigger_data: {} });

  await expect(company.decide(run.id, 'approve')).rejects.toThrow('403');
  await company.decide(run.id, 'approve', { as: colleague });

  expect(await company.ended(run.id)).toMatchObject({ state: 'approved' });
});
