export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const node = (page, name) => page.getByRole('group', { name: `State ${name}`, exact: true });
export const tab = (page, name) => page.getByRole('tab', { name }).click();

export async function choose(page, kind) {
  await button(page.getByRole('dialog'), kind).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

export async function nameIt(page, name) {
  await field(page, 'Name').fill(name);
  await page.keyboard.press('Enter');
}

export async function drag(page, from, to) {
  await from.hover();
  await page.mouse.down();
  const { x, y, width, height } = await to.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
  await page.mouse.up();
}

export async function saved(page, { admin }, draftId) {
  await page
    .getByRole('status')
    .getByText(/^Saved/)
    .waitFor();
  return (await admin.ok('GET', `/drafts/${draftId}`)).files;
}
