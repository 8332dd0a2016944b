import { Turns } from './turns.js';

test('turns come in order, and pass over those who gave up', async () => {
  const turns = new Turns(1);
  const leaving = new AbortController();
  await turns.take();
  const aborted = turns.take({ signal: leaving.signal });
  const impatient = turns.take({ patienceMs: 0 });
  const first = turns.take().then(() => 'first');
  const second = turns.take().then(() => 'second');

  leaving.abort();
  expect(await Promise.all([aborted, impatient])).toEqual([false, false]);
  turns.passOn();
  expect(await Promise.race([second, first])).toBe('first');
  turns.passOn();
  await second;
  expect(turns.isIdle).toBe(false);
  turns.passOn();
  expect(turns.isIdle).toBe(true);
});

test('a signal that has aborted takes no turn, even a free one', async () => {
  const turns = new Turns(1);
  expect(await turns.take({ signal: AbortSignal.abort() })).toBe(false);
  expect(turns.isIdle).toBe(true);
});
