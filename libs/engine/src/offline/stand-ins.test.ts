import { readTexts } from '#bundles/files';
import { loadBundle } from '#bundles/load';
import { catalog } from '../catalog.js';
import { simulate } from './simulate.js';

function runOf(...actions) {
  const automation = (name, entry_action, more) =>
    JSON.stringify({
      name,
      ...more,
      workflow_definition: {
        states: [
          { name: 'work', type: 'initial', entry_action },
          { name: 'done', type: 'terminal' },
        ],
        transitions: [{ from_state: 'work', to_state: 'done' }],
      },
    });
  const byHand = { trigger_type: 'manual', trigger_config: { input_schema: { n: 'number' } } };
  const files = readTexts({
    'plugin.json': JSON.stringify({ name: 'Sample', slug: 'sample', version: '1' }),
    'automations/main.json': automation('Main', { type: 'composite', actions }),
    'automations/child.json': automation('Child', undefined, byHand),
  });
  const { bundle } = loadBundle(files, catalog);
  const main = bundle.automations.find(({ slug }) => slug === 'main');
  return simulate({
    bundle,
    automation: main,
    triggerData: {},
    now: new Date(),
    world: () => undefined,
  });
}

test.each([
  [{ type: 'start_automation', automation: 'child', data: { num: 1 } }, /"child" refuses input 1/],
  [
    {
      type: 'store',
      operation: 'set',
      key: 'a',
      value: '{% for i in (1..700) %}' + 'x'.repeat(100) + '{% endfor %}',
    },
    /limit of 64 KB/,
  ],
  [{ type: 'store', operation: 'get', key: 'k'.repeat(501) }, /1 to 500 characters/],
])('what a server would refuse fails offline too (%#)', async (action, error) => {
  expect((await runOf(action)).error).toMatch(error);
});

test('a file that a mail names and the run lacks gets a remark', async () => {
  const report = { type: 'artifact', name: 'Report', artifact_type: 'report', content: 'Fine' };
  const mail = {
    type: 'notify',
    channels: ['email'],
    to: 'bo@example.com',
    title: 'Here',
    attach: ['Report', 'Reprot'],
  };
  const child = { type: 'start_automation', automation: 'child', data: { n: 1 } };
  const { status, history } = await runOf(report, mail, child);
  expect([status, history.filter(({ type }) => type === 'warning')]).toMatchObject([
    'completed',
    [{ message: expect.stringContaining('no attachment or artifact "Reprot"') }],
  ]);
});
