import { useChromium } from '../support/browser.js';
import { approvalBundle, BY_MAIL, zipOf } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import {
  choose,
  expensesBundle,
  fill,
  follow,
  HOSTILE,
  installExpenses,
  press,
  see,
  SETTINGS,
} from './admin-screens.js';

const stage = useStage();
const chromium = useChromium(stage);

longTest('an admin mends a faulty bundle, installs it and sets it up', async () => {
  const { admin } = stage.company;
  const page = await chromium.openAs(admin, '/plugins');
  const faulty = expensesBundle(stage);
  faulty['automations/main.json'].workflow_definition.transitions[0].to_state = 'payed';
  await press(page, 'Upload a bundle');
  await choose(page, 'Choose a zip file', 'expenses.zip', await zipOf(faulty));
  await see(page, /automations\/main\.json:\d\d/, 'upload');
  await choose(page, 'Choose a zip file', 'expenses.zip', await zipOf(expensesBundle(stage)));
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
    const { installation, webhook_url: oldUrl } = await installExpenses(stage);
    const centre = { key: 'centre', label: 'Cost centre', required: true };
    await stage.company.upload(
      expensesBundle(stage, { version: '2.0.0', settings_schema: [...SETTINGS, centre] }),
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
