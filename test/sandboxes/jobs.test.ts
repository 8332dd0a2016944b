import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { PassingFault } from '#platform/errors';
import { eventually } from '../support/waiting.js';
import { failed, gave, Sandboxes, SANDBOXES } from './built.js';

const sandboxes = new Sandboxes();
afterEach(() => sandboxes.stop());

const TOO_SLOW = 'The code passed the time limit of 5 s.';
const script = (code, signal) => sandboxes.runScript({ code, context: {}, signal });

/** A Ruby job that may call `wait`, which returns when the test releases it. */
function heldJob(code = 'wait', signal = undefined, runner = sandboxes) {
  const job = {};
  const call = () => new Promise((resolve) => (job.release = resolve));
  job.outcome = runner.runRuby({ code, methods: ['wait'], call, signal });
  job.reached = () => eventually('the call from Ruby', () => job.release);
  return job;
}

it('ends slow code at the time limit, and serves other work meanwhile', async () => {
  // On a busy machine, compiling Ruby could outlast the scripts that start beside it.
  await heldJob('1').outcome;
  const events = [];
  const other = new Sandboxes();
  const looping = heldJob('puts "on"; wait; loop { begin; loop {}; rescue Exception; end }');
  const slow = [
    script('console.log("on"); for (;;) {}'),
    script('/(a+)+$/.test("a".repeat(60) + "b")'),
    looping.outcome,
    heldJob(String.raw`("a" * 60 + "b").match?(/^(a+)+\1$/)`).outcome,
    heldJob('wait', undefined, other).outcome,
  ].map((outcome) => outcome.finally(() => events.push('ended')));
  // It waits for as long as the limit, which is not held against it.
  const queued = script('1 + 1');

  (await looping.reached())(null);
  for (let turn = 0; turn < 3; turn += 1) {
    await sleep(20);
    events.push('turn');
  }

  expect(await Promise.all(slow)).toEqual([
    failed(TOO_SLOW, 'on\n'),
    failed(TOO_SLOW),
    failed(TOO_SLOW, 'on\n'),
    failed(TOO_SLOW),
    failed('The code passed the time limit of 5 s while it waited for wait.'),
  ]);
  expect(events.slice(0, 3)).toEqual(['turn', 'turn', 'turn']);
  expect(await queued).toEqual(gave(2));
});

it('runs two jobs of a language at once, and the next when one ends', async () => {
  const [first, second, third] = [heldJob(), heldJob(), heldJob()];
  await Promise.all([first.reached(), second.reached()]);
  expect(await script('"not held up"')).toEqual(gave('not held up'));
  expect(third.release).toBeUndefined();

  first.release(1);
  second.release(2);
  (await third.reached())(3);
  expect(await Promise.all([first.outcome, second.outcome, third.outcome])).toEqual(
    [1, 2, 3].map((value) => gave(value)),
  );
});

it('rejects an aborted job, whether it runs, waits or has not been given yet', async () => {
  const reason = new Error('cancelled');
  const [running, waiting] = [new AbortController(), new AbortController()];
  const busy = [1, 2].map(() => heldJob('wait; loop {}', running.signal));
  const queued = heldJob('wait', waiting.signal);
  for (const job of busy) {
    (await job.reached())(null);
  }

  waiting.abort(reason);
  await expect(queued.outcome).rejects.toBe(reason);
  running.abort(reason);
  await Promise.all(busy.map(({ outcome }) => expect(outcome).rejects.toBe(reason)));
  await expect(script('1', running.signal)).rejects.toBe(reason);
  expect(await heldJob('7').outcome).toEqual(gave(7));
});

it('rejects every job when it is stopped, and works again afterwards', async () => {
  const held = heldJob();
  await held.reached();
  const settled = Promise.allSettled([held.outcome, ...[1, 2, 3].map(() => script('for (;;) {}'))]);
  await sandboxes.stop();
  expect((await settled).map(({ reason }) => reason)).toEqual(
    Array(4).fill(expect.any(PassingFault)),
  );
  expect(await script('1')).toEqual(gave(1));
});

it("compiles a language at its first use, ignores the server's time zone, and lets it exit", async () => {
  const program = `
    let compiled = 0;
    const { compile } = WebAssembly;
    WebAssembly.compile = (bytes) => {
      // Node compiles a small parser of its own.
      compiled += bytes.length > 200_000 ? 1 : 0;
      return compile(bytes);
    };
    const { Sandboxes } = await import('${SANDBOXES}');
    const sandboxes = new Sandboxes();
    const before = compiled;
    await sandboxes.runScript({ code: '1', context: {} });
    const { value } = await sandboxes.runScript({ code: 'new Date(0).getHours()', context: {} });
    console.log(JSON.stringify({ before, after: compiled, hours: value }));`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', program],
    { env: { TZ: 'Asia/Tokyo' } },
  );
  expect(JSON.parse(stdout)).toEqual({ before: 0, after: 1, hours: 0 });
});
