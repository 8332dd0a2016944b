import { readFile, utimes } from 'node:fs/promises';
import { useScratchFolder } from '#cli/testing/scratch';
import { countersign, replaceIn, writeFiles } from '../support/command.js';

const scratch = useScratchFolder();
const run = (args, env = {}) => countersign(args, { cwd: scratch(), env });

const REFUSE_SERVER_CODE = `
  export function resolve(specifier, context, next) {
    if (/^(@nestjs|@temporalio|pg$)/.test(specifier)) {
      throw new Error(context.parentURL + ' loads ' + specifier);
    }
    return next(specifier, context);
  }`;

test('a new bundle validates and passes its tests, and a script runs, all with no server code', async () => {
  await run(['init', 'Café rules']);
  await writeFiles(scratch(), {
    'hooks.mjs': REFUSE_SERVER_CODE,
    'guard.mjs': "(await import('node:module')).register('./hooks.mjs', import.meta.url);",
    'Café rules/automations/double.json': {
      name: 'Double',
      workflow_definition: {
        states: [
          {
            name: 'work',
            type: 'initial',
            entry_action: {
              type: 'script',
              code: 'context.trigger_data.n * 2',
              output_key: 'twice',
            },
          },
          { name: 'done', type: 'terminal' },
        ],
        transitions: [{ from_state: 'work', to_state: 'done' }],
      },
    },
    'Café rules/tests/double.json': {
      automation: 'double',
      trigger_data: { n: 21 },
      expect: { context: { twice: 42 } },
    },
  });
  const guarded = { NODE_OPTIONS: `--import ${scratch('guard.mjs')}` };
  const [validated, tested, again] = await Promise.all([
    run(['--json', 'validate', 'Café rules'], guarded),
    run(['test', 'Café rules', '--all-transitions', '--json'], guarded),
    run(['init', 'Café rules']),
  ]);
  expect(validated).toMatchObject({
    status: 0,
    json: { valid: true, slug: 'cafe-rules', warnings: [] },
  });
  expect(tested).toMatchObject({ status: 0, json: { passed: 5, failed: 0 } });
  expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining('already there') });
});

test('a mistake is shown with its file and line', async () => {
  await run(['init']);
  await replaceIn(scratch('automations/expense.json'), '"lte"', '"gt"');
  const tested = await run(['test', 'tests/small-expense-passes.json']);
  expect(tested.status).toBe(1);
  expect(tested.stdout).toMatch(
    /passes.json:\d+: expect.path\n +expected +received -> approved\n +actual +received -> review\n/,
  );
  expect(tested.stdout).toContain('would ask in "review" (request_decision)');
  expect(tested.stdout).toContain('expense: review -> declined (timeout)');

  await replaceIn(scratch('automations/expense.json'), '"request_decision"', '"request_decison"');
  expect(await run(['validate'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /automations\/expense.json:\d+: .*Did you mean "request_decision"/,
    ),
  });
});

test('the same files give the same zip, which the other commands read', async () => {
  await run(['init', '--name', 'Costs']);
  await run(['package', '-o', 'first.zip'], { TZ: 'Asia/Tokyo' });
  await utimes(scratch('plugin.json'), 1000, 1000);
  const [, graph] = await Promise.all([
    run(['package', '-o', 'new/'], { TZ: 'America/Lima' }),
    run(['graph', 'first.zip']),
  ]);
  expect(await readFile(scratch('new/costs-0.1.0.zip'))).toEqual(
    await readFile(scratch('first.zip')),
  );
  expect(graph.stdout).toMatch(/^flowchart TD\n[^]*s1 -->\|"approve"\| s2/);
});

test('a wrong call is status 2, and JSON if that was asked for', async () => {
  const calls = [
    ['valdate'],
    ['runs'],
    ['runs', 'list', '--limit', 'x'],
    ['validate', 'nowhere'],
    ['whoami'],
  ];
  for (const result of await Promise.all(calls.map((args) => run([...args, '--json'])))) {
    expect(result).toMatchObject({ status: 2, json: { error: expect.any(String) } });
  }
});
