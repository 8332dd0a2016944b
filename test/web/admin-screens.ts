import { expectSound } from '../support/browser.js';
import { approvalBundle, triggeredBy } from '../support/bundles.js';

export const HOSTILE = '<img src=x onerror=alert(1)><b id=hostile>bold</b>';

const INPUT_SCHEMA = {
  type: 'object',
  required: ['vendor', 'amount'],
  properties: {
    vendor: { type: 'string', description: HOSTILE },
    amount: { type: 'number', exclusiveMinimum: 0 },
    urgent: { type: 'boolean' },
  },
};

export const SETTINGS = [
  { key: 'limit', label: 'Limit', type: 'number', default: 500, description: HOSTILE },
  { key: 'accounts', label: 'Accounts mailbox', type: 'email', required: true },
  { key: 'hook', label: 'Signing secret', type: 'secret', required: true },
  { key: 'vendors', label: 'Vendor list', type: 'file', accept: ['csv'] },
];

export function expensesBundle(stage, plugin = {}) {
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

export function installExpenses(stage) {
  return stage.company.install(expensesBundle(stage), {
    settings: { accounts: 'accounts@harbour.example' },
    secrets: { hook: 'a secret' },
  });
}

export const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
export const follow = (within, name) => within.getByRole('link', { name, exact: true }).click();
export const rowOf = (page, text) => page.getByRole('listitem').filter({ hasText: text });

export async function fill(within, values) {
  for (const [label, value] of Object.entries(values)) {
    await within.getByLabel(new RegExp(`^${label}( \\*)?$`)).fill(value);
  }
}

export async function choose(page, button, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, button)]);
  await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer });
}

/** Waits for the text, and then checks the screen that shows it. */
export async function see(page, text, screen = undefined) {
  await page.getByText(text).first().waitFor();
  expect(await page.locator('#hostile, img[src=x], a[href^=javascript]').count()).toBe(0);
  if (screen) {
    await expectSound(page, screen);
  }
}
