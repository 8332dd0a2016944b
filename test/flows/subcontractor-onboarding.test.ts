import { pdfOf } from '#documents/testing/pdf';
import { screenshot, useChromium } from '../support/browser.js';
import { exampleBundle } from '../support/bundles.js';
import { replyTo, sendMail } from '../support/mail.js';
import { promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';

const stage = useStage();
const chromium = useChromium(stage);
let applicant, buyer;

beforeEach(async () => {
  applicant = `roofer@${stage.company.domain}`;
  buyer = await stage.company.addUser('pia', { roles: ['procurement'] });
  stage.model.answer = (prompt) =>
    JSON.stringify({
      company_name: 'Ridge Roofing',
      has_insurance: prompt.includes('POLICY-1'),
      has_licence: prompt.includes('LICENCE-2'),
      has_tax_form: prompt.includes('TAX-3'),
    });
});

const filesOf = (...texts) =>
  Promise.all(texts.map(async (text) => ({ filename: 'scan.pdf', content: await pdfOf([text]) })));

const nthMail = (count) => eventually(`mail ${count}`, () => stage.relay.to(applicant)[count - 1]);

async function apply(texts, edit = (files) => files) {
  const automation = await stage.company.install(
    edit(await exampleBundle('subcontractor-onboarding')),
  );
  expect(automation.plugin.warnings).toEqual([]);
  await sendMail(stage.server, {
    from: applicant,
    to: automation.inbound_email,
    subject: 'Application',
    text: 'We would like to work for you.',
    attachments: await filesOf(...texts),
  });
  return (await stage.company.mail(automation))[0].run_id;
}

test('only what is missing is asked for, and each reply adds to the earlier ones', async () => {
  const { company, server, model } = stage;
  const runId = await apply(['POLICY-1']);
  const first = await nthMail(1);
  expect(first.text.match(/^- .*/gm)).toEqual(['- Your trade licence', '- Your tax registration']);
  await sendMail(server, replyTo(first, { attachments: await filesOf('LICENCE-2') }));
  const second = await nthMail(2);
  expect(second.text.match(/^- .*/gm)).toEqual(['- Your tax registration']);
  await sendMail(server, replyTo(second, { attachments: await filesOf('TAX-3') }));

  const { id } = await company.pendingDecision(runId);
  const decision = await buyer.ok('GET', `/decisions/${id}`);
  expect(decision.description).not.toContain('missing');
  expect(decision.attachments).toHaveLength(3);
  expect(decision.warnings).toEqual([]);
  expect(promptOf(model.requests.at(-1))).toMatch(/<untrusted[^]*TAX-3/);

  await company.decide(runId, 'approve', { as: buyer });
  expect((await company.ended(runId)).result).toEqual({
    outcome: 'approved',
    approved_by: buyer.email,
  });
  expect((await nthMail(3)).text).toContain('is approved');
});

test('after three requests a person decides, and the reason is not passed on', async () => {
  const runId = await apply([]);
  for (const count of [1, 2, 3]) {
    await sendMail(stage.server, replyTo(await nthMail(count), { text: `In ${count} weeks!` }));
  }
  const { id, description } = await stage.company.pendingDecision(runId);
  expect(description).toContain('Requests for documents: 3. Replies: 3.');
  const page = await chromium.openAs(buyer, `/decisions/${id}`);
  await page.getByRole('tab', { name: 'Reply 2 from' }).click();
  await page.getByRole('tabpanel').getByText('In 2 weeks!').waitFor();
  await screenshot(page, 'replies');
  await stage.company.decide(runId, 'reject', { as: buyer, note: 'Unreliable' });
  const { text } = await nthMail(4);
  expect(text).toContain('cannot take it further');
  expect(text).not.toContain('Unreliable');
});

test('silence is chased three times too', async () => {
  const path = 'automations/subcontractor-onboarding.json';
  const hurried = (files) =>
    new Map(files).set(
      path,
      Buffer.from(files.get(path)).toString().replace('"3d"', '[]').replace('"7d"', '"2s"'),
    );
  const { description } = await stage.company.pendingDecision(await apply([], hurried));
  expect(description).toContain('Requests for documents: 3. Replies: 0.');
});

test.each([
  ['the mail bounces', () => (stage.relay.refuse = (address) => address === applicant && 550)],
  ['the model fails', () => (stage.model.answer = () => ({ status: 401 }))],
])('a person decides when %s', async (_cause, arrange) => {
  arrange();
  const decision = await stage.company.pendingDecision(await apply([]));
  expect(decision.assigned_role).toBe('procurement');
});
