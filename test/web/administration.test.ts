import { send } from '../support/api.js';
import { mailedToken, PASSWORD, useChromium } from '../support/browser.js';
import { longTest } from '../support/long.js';
import { sendMail } from '../support/mail.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';
import { fill, follow, HOSTILE, installExpenses, press, rowOf, see } from './admin-screens.js';

const stage = useStage();
const chromium = useChromium(stage);

test('the operator adds a company, whose admin comes in by the invitation and makes a key', async () => {
  const email = 'olive@orchard.example';
  const operator = await chromium.open('/operator');
  await fill(operator, { "Operator's key": 'a wrong key' });
  await press(operator, 'Sign in');
  await see(operator, "That is not the operator's key.", 'operator-sign-in');
  await fill(operator, { "Operator's key": stage.server.operator.key });
  await press(operator, 'Sign in');
  await see(operator, 'Harbour Works', 'companies');
  await press(operator, 'Add a company');
  await fill(operator, { Company: 'Orchard', "First admin's email": email });
  const token = await mailedToken(stage.relay, email, () => press(operator, 'Add and invite'));
  await see(operator, 'There is no cap.', 'company');
  await follow(operator, 'Kept mail');
  await see(operator, 'No mail is kept', 'kept-mail');

  const page = await chromium.open(`/set-password#token=${token}`);
  await see(page, 'At least 12 characters', 'set-password');
  await page.keyboard.type(PASSWORD);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: /^Account/ }).click();
  await page.getByRole('menuitem', { name: 'Password and API keys' }).click();
  await press(page, 'New key');
  await fill(page, { Name: HOSTILE });
  await press(page, 'Make key');
  const key = await page.getByRole('dialog').locator('pre').textContent();
  expect(await stage.server.as(key).ok('GET', '/me')).toMatchObject({ email, scopes: ['read'] });
  await press(page, 'Done');
  await see(page, HOSTILE, 'account');

  await page.context().clearCookies();
  await follow(page, 'People');
  await page.waitForURL('**/sign-in?next=%2Fpeople');
  await see(page, 'Forgot your password?', 'sign-in');
  await follow(page, 'Forgot your password?');
  await see(page, 'Send me a link', 'forgot-password');
  await page.goBack();
  await fill(page, { Password: PASSWORD, Email: email });
  await press(page, 'Sign in');
  await page.waitForURL('**/people');
});

longTest('an admin looks after people, connections, what came in and the audit log', async () => {
  const { company, server, outside, model } = stage;
  const automation = await installExpenses(stage);
  await sendMail(server, { to: automation.inbound_email, subject: HOSTILE, text: 'Pay me' });
  await send('POST', automation.webhook_url, {});
  const page = await chromium.openAs(company.admin, '/people');

  await press(page, 'Invite someone');
  await fill(page, { Email: `cleo@${company.domain}`, Name: HOSTILE, Roles: 'finance, audit' });
  await press(page, 'Send invitation');
  await press(rowOf(page, 'finn@'), 'Deactivate');
  await press(page, 'Deactivate now');
  await see(page, 'Deactivated', 'people');
  expect((await company.finance.get('/me')).status).toBe(401);

  await follow(page, 'Models');
  await press(page, 'Add a model');
  await fill(page, { Name: 'Local', Model: 'small', URL: `${model.url}/v1` });
  await see(page, 'Send it pictures', 'model-form');
  await press(page, 'Save');
  await press(rowOf(page, 'Local'), 'Test');
  await press(page, 'Set a cap');
  await fill(page, { 'Tokens a month': '2000000' });
  await press(page, 'Save');
  await see(page, 'It answered in');
  await see(page, "The company's cap is 2,000,000.", 'models');

  await follow(page, 'MCP servers');
  await press(page, 'Add a server');
  await fill(page, { Name: 'crm', URL: outside.url });
  await press(page, 'Save');
  await see(page, 'allows all tools', 'mcp-servers');

  await follow(page, 'Subscriptions');
  await press(page, 'Add a subscription');
  await fill(page, { URL: `${outside.url}/events` });
  await page.getByLabel('Run started').check();
  await press(page, 'Save');
  await press(page, 'Done');
  await see(page, 'run.started', 'subscriptions');

  await follow(page, 'Received');
  await see(page, 'Held back', 'received-mail');
  await press(page, 'Release');
  await press(page, 'Start a run');
  await page.getByRole('tab', { name: 'Refused webhooks' }).click();
  await see(page, 'It has no signature', 'refused-webhooks');

  await eventually('the delivery', () => outside.requests.length === 1);
  await follow(page, 'Subscriptions');
  await follow(page, 'Deliveries');
  await see(page, '1 attempt', 'deliveries');
  await press(page, 'Send again');
  await eventually('the second delivery', () => outside.requests.length === 2);

  await follow(page, 'Audit log');
  await see(page, 'Plugin uploaded', 'audit');
  await fill(page, { Type: 'user' });
  await page.getByText('Plugin uploaded').waitFor({ state: 'detached' });
  const [download] = await Promise.all([page.waitForEvent('download'), follow(page, 'Export CSV')]);
  expect(download.url()).toContain('type=user');
  await press(page, 'Verify');
  await see(page, 'The log is intact');
});
