import { expectSound, useChromium } from '../support/browser.js';
import { Company } from '../support/company.js';
import { longTest } from '../support/long.js';
import { callingTools, streaming } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { gate, installChat, script } from './support.js';

const stage = useStage();
const { openAs } = useChromium(stage);

const CHART = {
  chart_type: 'bar',
  title: 'Owed by month',
  series: [
    {
      name: 'Owed',
      data: [
        { x: 'May', y: 700 },
        { x: 'June', y: 500 },
      ],
    },
  ],
};

async function write(page, message) {
  await page.getByLabel('Message').fill(message);
  await page.keyboard.press('Enter');
}

test("a chat answers from a data tool, and cannot reach another company's data", async () => {
  const { company, model, server } = stage;
  await installChat(company);
  const rival = await Company.create(server);
  const theirs = await installChat(rival, undefined, { vendor: { name: 'Quillfeather' } });
  const entries = [{ key: 'vendor:V2', value: { name: 'Quillfeather' } }];
  await rival.admin.ok('PUT', `${theirs.at}/store`, { entries });
  const theirChat = await rival.admin.ok('POST', theirs.path, { message: 'Quillfeather' });

  const rest = gate();
  const fromResult = ({ json }) => {
    const [, name] = /"name": "(.+)"/.exec(json.messages.at(-1).content);
    return streaming([`Your vendor is **${name}**`, rest]);
  };
  script(model, callingTools(['vendors', {}]), fromResult);
  const page = await openAs(company.finance, '/chat');
  await write(page, 'Who are our <b>vendors</b>?');
  const log = page.getByRole('log');
  await log.getByText('Your vendor is Tern Timber').waitFor();
  await page.getByRole('button', { name: 'Stop' }).waitFor();
  rest.open(
    `. <img src=x onerror=alert(1)><artifact name="Debts" type="chart">${JSON.stringify(CHART)}</artifact>`,
  );
  await log.getByRole('article', { name: 'Debts' }).getByText('June').first().waitFor();
  await log.getByText('Tool: Vendors').click();
  await log.getByRole('cell', { name: 'Tern Timber' }).waitFor();
  await page.getByRole('button', { name: 'Send' }).waitFor();
  await expectSound(page, 'chat');

  const reachOver = callingTools(
    ['vendors', { id: 'V2' }],
    ['vendors', { id: 'V2', installation_id: theirs.installation.id }],
  );
  script(model, reachOver, ({ json }) => `I got ${JSON.stringify(json.messages.slice(-2))}`);
  await write(page, 'Show V2 of the other company');
  await log.getByText(/I got .*null.*no parameter/).waitFor();
  expect(await log.innerText()).toMatch(/<b>vendors<\/b>[^]*<img src=x/);
  expect(JSON.stringify(model.requests)).not.toContain('Quillfeather');

  await page.goto(`/chat/${theirChat.id}`);
  await page.getByText('There is no such chat.').waitFor();
  await page.getByRole('link', { name: /Who are our/ }).waitFor();
  expect(await page.content()).not.toContain('Quillfeather');
});

longTest('an answer is followed after a reload, stopped, tried again and deleted', async () => {
  const { company, model } = stage;
  await installChat(company);
  const sheet = '<artifact name="Debts" type="csv">vendor,owed\nTern Timber,1200</artifact>';
  script(model, streaming(['So far', gate()]), { status: 401 }, `All of it.${sheet}`);
  const page = await openAs(company.finance, '/chat');
  await page.getByRole('radio', { name: /Buying desk/ }).waitFor();
  await expectSound(page, 'chat-new');
  await write(page, 'What do we owe?');
  await page.getByText('So far').waitFor();

  await page.reload();
  await page.getByText('So far').waitFor();
  await page.getByRole('button', { name: 'Stop' }).click();
  await page.getByText('You stopped this answer.').waitFor();
  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByText(/answered 401/).waitFor();
  await expectSound(page, 'chat-failed');
  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByRole('button', { name: 'Download' }).click();
  const downloading = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Excel' }).click();
  expect((await downloading).suggestedFilename()).toBe('Debts.xlsx');

  await page.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Delete the chat' }).click();
  await page.getByText('No chats yet').waitFor();
});
