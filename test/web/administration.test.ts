import { send } from '../support/api.js';
import {
  expectAccessible,
  expectSound,
  mailedToken,
  PASSWORD,
  screenshot,
  useChromium,
} from '../support/browser.js';
import { approvalBundle, BY_MAIL, triggeredBy, zipOf } from '../support/bundles.js';
import { Company } from '../support/company.js';
import { longTest } from '../support/long.js';
import { sendMail } from '../support/mail.js';
import { useStage } from '../support/stage.js';
import { eventually } from '../support/waiting.js';

const stage = useStage();
const chromium = useChromium(stage);

const HOSTILE = '<img src=x onerror=alert(1)><b id=hostile>bold</b>';

const INPUT_SCHEMA = {
  type: 'object',
  required: ['vendor', 'amount'],
  properties: {
    vendor: { type: 'string', description: HOSTILE },
    amount: { type: 'number', exclusiveMinimum: 0 },
    urgent: { type: 'boolean' },
  },
};

const SETTINGS = [
  { key: 'limit', label: 'Limit', type: 'number', default: 500, description: HOSTILE },
  { key: 'accounts', label: 'Accounts mailbox', type: 'email', required: true },
  { key: 'hook', label: 'Signing secret', type: 'secret', required: true },
  { key: 'vendors', label: 'Vendor list', type: 'file', accept: ['csv'] },
];

function expensesBundle(plugin = {}) {
  return approvalBundle({
    plugin: {
      name: 'Expenses',
      slug: 'expenses',
      description: HOSTILE,
      settings_schema: SETTINGS,
      role_addresses: { audit: 'audit@harbour.example' },
      ...plugin,
    },
    automation: {
      name: 'Expense claim',
      description: HOSTILE,
      ...triggeredBy(
        ['manual', { input_schema: INPUT_SCHEMA }],
        ['webhook', { webhook_secret: '{{secrets.hook}}' }],
        ['inbound_email', { allowed_senders: ['harbour.example'] }],
        ['schedule', { cron: '0 9 1 1 *' }],
      ),
    },
    files: {
      'docs/guide.md': `# How claims work\n\n${HOSTILE}\n\n[Press](javascript:alert(1)) ![Logo](${stage.outside.url}/logo.png)\n\n| Step | Who |\n| - | - |\n| Review | Finance |`,
    },
  });
}

function installExpenses() {
  return stage.company.install(expensesBundle(), {
    settings: { accounts: 'accounts@harbour.example' },
    secrets: { hook: 'a secret' },
  });
}

const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
const follow = (within, name) => within.getByRole('link', { name, exact: true }).click();
const rowOf = (page, text) => page.getByRole('listitem').filter({ hasText: text });

async function fill(within, values) {
  for (const [label, value] of Object.entries(values)) {
    await within.getByLabel(new RegExp(`^${label}( \\*)?$`)).fill(value);
  }
}

async function choose(page, button, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, button)]);
  await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer });
}

/** Waits for the text, and then checks the screen that shows it. */
async function see(page, text, screen = undefined) {
  await page.getByText(text).first().waitFor();
  expect(await page.locator('#hostile, img[src=x], a[href^=javascript]').count()).toBe(0);
  if (screen) {
    await expectSound(page, screen);
  }
}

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

longTest('an admin mends a faulty bundle, installs it and sets it up', async () => {
  const { admin } = stage.company;
  const page = await chromium.openAs(admin, '/plugins');
  const faulty = expensesBundle();
  faulty['automations/main.json'].workflow_definition.transitions[0].to_state = 'payed';
  await press(page, 'Upload a bundle');
  await choose(page, 'Choose a zip file', 'expenses.zip', await zipOf(faulty));
  await see(page, /automations\/main\.json:\d\d/, 'upload');
  await choose(page, 'Choose a zip file', 'expenses.zip', await zipOf(expensesBundle()));
  await see(page, 'How claims work', 'plugin');
  expect(stage.outside.requests).toEqual([]);

  await follow(page, 'Install');
  await fill(page, { 'Accounts mailbox': 'nobody', 'Signing secret': 'a secret' });
  await press(page, 'Install');
  await see(page, 'expected an email address', 'install');
  await fill(page, { 'Accounts mailbox': 'accounts@harbour.example' });
  await press(page, 'Install');
  await see(page, 'X-Webhook-Signature: $SIG', 'installation');

  await page.getByRole('tab', { name: 'Settings' }).click();
  await choose(page, 'Upload', 'vendors.csv', Buffer.from('Vendor;Limit\nLarkfield;1.234\n'));
  await see(page, 'Columns: vendor, limit', 'settings');
  await fill(page, { Limit: '750.5', 'Days to keep ended runs': '90' });
  await press(page, 'Save');
  await see(page, 'Saved.');

  await page.getByRole('tab', { name: 'Data store' }).click();
  await press(page, 'Add an entry');
  await fill(page, { Key: 'vendor:1', 'Value, as JSON': JSON.stringify({ name: HOSTILE }) });
  await press(page, 'Save');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await see(page, 'vendor:1', 'store');

  expect(await admin.all('/installations')).toMatchObject([
    { retention_days: 90, secret_names: ['hook'], settings: { limit: 750.5 } },
  ]);
});

longTest('a test mail is written in a form, and a second installation is warned of', async () => {
  const { company } = stage;
  const automation = await company.install(approvalBundle({ automation: BY_MAIL }));
  const page = await chromium.openAs(company.admin, `/installations/${automation.installation.id}`);
  await press(page, 'Send a test input');
  await fill(page, { Subject: 'Bill 7' });
  await press(page, 'Start a run');
  await page.waitForURL(/runs/);
  const [{ id }] = await company.runsOf(automation);
  expect((await company.run(id)).context.trigger_data.subject).toBe('Bill 7');

  await page.goto(`${stage.server.url}/plugins/${automation.plugin.id}/install`);
  await see(page, 'It is installed in “production” already', 'second-install');
});

longTest(
  'an admin upgrades an installation, rolls it back, tries it and uninstalls it',
  async () => {
    const { admin } = stage.company;
    const { installation, webhook_url: oldUrl } = await installExpenses();
    const centre = { key: 'centre', label: 'Cost centre', required: true };
    await stage.company.upload(
      expensesBundle({ version: '2.0.0', settings_schema: [...SETTINGS, centre] }),
    );
    const page = await chromium.openAs(admin, '/plugins');
    await see(page, 'Upgrade available', 'plugins');
    await page.getByRole('link', { name: 'Expenses' }).first().click();
    await follow(page, 'Upgrade');
    await see(page, 'What changes', 'upgrade');
    await fill(page, { 'Cost centre': '0042' });
    await press(page, 'Upgrade to revision 2');
    await see(page, 'Version 2.0.0, revision 2');
    expect(await admin.all('/installations')).toMatchObject([{ settings: { centre: '0042' } }]);

    await follow(page, 'Roll back');
    await press(page, 'Roll back to revision 1');
    await press(page, 'Send a test input');
    await press(page, 'Start a run');
    await page.waitForURL('**/runs/*');
    const runs = await admin.all('/runs');
    expect(runs).toMatchObject([{ revision: 1 }]);

    await page.getByRole('heading', { name: runs[0].reference }).waitFor();
    await page.goBack();
    await press(page, 'Replace the webhook URL');
    await press(page, 'Make a new URL');
    await page.getByText(oldUrl).first().waitFor({ state: 'detached' });
    await press(page, 'Pause plugin');
    await see(page, 'Resume plugin');
    await page.getByRole('tab', { name: 'Settings' }).click();
    await press(page, 'Uninstall');
    await page.getByLabel('Cancel them').check();
    await press(page, 'Uninstall for good');
    await page.waitForURL('**/plugins');
    expect((await admin.ok('GET', `/installations/${installation.id}`)).status).toMatch(
      /^uninstall/,
    );
  },
);

longTest(
  'the shell works by keyboard and on a phone, and says what is missing or failed',
  async () => {
    const { admin } = stage.company;
    const other = await Company.create(stage.server);
    await other.admin.ok('POST', `/companies/${other.id}/users`, { email: admin.email });
    const page = await chromium.openAs(admin, '/account');
    await page.route('**/api/v1/session', async (route) => {
      const response = await route.fetch();
      await route.fulfill({
        json: { ...(await response.json()), has_relay: false, has_model: false },
      });
    });
    await page.route('**/api/v1/mcp-servers', (route) =>
      route.fulfill({ status: 429, json: { detail: 'Too many calls.' } }),
    );
    await page.goto('/mcp-servers');
    await see(page, 'No model is set');
    await see(page, 'Too many calls.', 'banner-and-error');
    await page.unrouteAll({ behavior: 'wait' });

    for (const key of ['Tab', 'Enter', 'Tab']) {
      await page.keyboard.press(key);
    }
    expect(await page.locator('main :focus').count()).toBe(1);
    await press(page, 'Try again');
    await see(page, 'No servers');

    await page.setViewportSize({ width: 390, height: 844 });
    await press(page, 'Menu');
    await press(page.getByRole('dialog'), 'Harbour Works');
    await see(page, 'Switch to');
    await screenshot(page, 'menu-phone');
    await expectAccessible(page);
    await page.getByRole('menuitem').click();
    await page.waitForURL('/');
    expect((await (await page.request.get('/api/v1/session')).json()).company.id).toBe(other.id);
  },
);

test("a member starts a run from its form, and is kept out of the admins' screens", async () => {
  const automation = await installExpenses();
  const page = await chromium.openAs(stage.company.finance, '/people');
  await see(page, 'Only an admin can open this page');
  await follow(page, 'Start a run');
  await see(page, 'Expense claim', 'start');
  await follow(page, 'Expense claim');
  await fill(page, { Vendor: HOSTILE, Amount: '0' });
  await press(page, 'Start');
  await see(page, 'Check the marked fields.', 'start-form');
  await fill(page, { Amount: '12.50' });
  await page.getByLabel('Urgent').selectOption('No');
  await press(page, 'Start');
  await page.waitForURL('**/runs/*');

  const [run] = await stage.company.runsOf(automation);
  expect(run.context.trigger_data).toEqual({ vendor: HOSTILE, amount: 12.5, urgent: false });
});

longTest('an admin looks after people, connections, what came in and the audit log', async () => {
  const { company, server, outside, model } = stage;
  const automation = await installExpenses();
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
