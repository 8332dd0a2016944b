import { readdirSync } from 'node:fs';
import { exampleBundle } from '../support/bundles.js';
import { useStage } from '../support/stage.js';

const stage = useStage();

const EXAMPLES = new URL('../../workflows-bundles/', import.meta.url);

async function checkOf(request) {
  const { admin } = stage.company;
  const { id } = await admin.ok('POST', '/drafts', request);
  return admin.ok('GET', `/drafts/${id}/check`);
}

function inspected(edit) {
  const states = [
    {
      name: 'read',
      type: 'initial',
      entry_action: {
        type: 'ai_assess',
        system_prompt: 'Read it.',
        output_key: 'bill',
        output_schema: { total: 'number' },
      },
    },
    {
      name: 'book',
      entry_action: {
        type: 'webhook',
        url: 'https://erp.example/{{bill.total}}',
        headers: { Authorization: '{{secrets.token}}' },
      },
    },
    { name: 'done', type: 'terminal' },
    { name: 'failed', type: 'terminal', result: { why: '{{error.message}}' } },
  ];
  const transitions = [
    { from_state: 'read', to_state: 'book' },
    { from_state: 'book', to_state: 'done' },
    { from_state: 'book', to_state: 'failed', condition: { type: 'error' } },
  ];
  const trigger = { trigger_type: 'manual' };
  edit({ read: states[0].entry_action, book: states[1].entry_action, transitions, trigger });
  const files = {
    'plugin.json': JSON.stringify({
      name: 'Bills',
      slug: 'bills',
      version: '1',
      settings_schema: [{ key: 'token', type: 'secret' }],
    }),
    'automations/main.json': JSON.stringify({
      name: 'Bills',
      ...trigger,
      workflow_definition: { states, transitions },
    }),
  };
  return checkOf({ files });
}

test('a sound draft has no warning, and offers its secrets', async () => {
  expect(await inspected(() => undefined)).toMatchObject({
    errors: [],
    warnings: [],
    names: { secret: ['secrets.token'] },
  });
});

test.each([
  [
    ({ book }) => (book.headers.Authorization = '{{settings.token}}'),
    'settings.token is always empty, since it is a secret. Write secrets.token.',
  ],
  [
    ({ book }) => (book.body = '{{bill.totl}}'),
    'No state gives "bill.totl". Did you mean "total"?',
  ],
  [({ read }) => (read.output_key = 'invoice'), 'No state gives "bill".'],
  [({ read }) => (read.input_keys = ['mail']), 'No state gives "mail".'],
  [
    ({ transitions }) =>
      (transitions[0].condition = { type: 'field_match', field: 'bil.total', value: 1 }),
    'No state gives "bil". Did you mean "bill"?',
  ],
  [({ transitions }) => (transitions[2].from_state = 'read'), 'even if the call in "book" fails'],
  [
    ({ transitions }) => (transitions[2].to_state = 'done'),
    'counts as completed, and nobody is told',
  ],
  [
    ({ book }) => Object.assign(book, { type: 'send_and_wait', to: 'a@b.example' }),
    'if the mail of "book" bounces',
  ],
  [
    ({ book, trigger }) => {
      book.body = '{{trigger_data.amount}}';
      Object.assign(trigger, {
        trigger_type: 'form',
        trigger_config: { title: 'A', fields: [{ key: 'price' }] },
      });
    },
    'The input has no "amount".',
  ],
])('a slip that a run would pass over is a warning (%#)', async (edit, message) => {
  expect((await inspected(edit)).warnings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining(message) }),
  );
});

test("a schedule's next runs are given, so that its cron can be checked", async () => {
  const nextRunsOf = async (cron) => {
    const main = { trigger_type: 'schedule', trigger_config: { cron, timezone: 'Asia/Tokyo' } };
    const files = { 'automations/main.json': JSON.stringify(main) };
    return (await checkOf({ files })).outlines[0].next_runs;
  };

  expect((await nextRunsOf('30 9 1 * *')).map((time) => time.slice(8))).toEqual(
    Array(3).fill('01T00:30:00.000Z'),
  );
  expect(await nextRunsOf('30 9')).toEqual([]);
});

test.each(readdirSync(EXAMPLES))('the example %s gives no warning', async (name) => {
  const { id } = await stage.company.upload(await exampleBundle(name));
  expect(await checkOf({ plugin_id: id })).toMatchObject({ valid: true, warnings: [] });
});
