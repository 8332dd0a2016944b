import { expectAccessible, screenshot, useChromium } from '../support/browser.js';
import { Company } from '../support/company.js';
import { longTest } from '../support/long.js';
import { useStage } from '../support/stage.js';
import { fill, follow, HOSTILE, installExpenses, press, see } from './admin-screens.js';

const stage = useStage();
const chromium = useChromium(stage);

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
  const automation = await installExpenses(stage);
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
