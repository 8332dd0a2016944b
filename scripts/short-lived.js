// Stands in for `node` in the tests and checks. NODE_OPTIONS does not allow these flags.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { SHORT_LIVED_FLAGS } from './short-lived-flags.js';

const FEWER_COLLECTIONS = '--max-semi-space-size=64';

const args = [...SHORT_LIVED_FLAGS, FEWER_COLLECTIONS, ...process.argv.slice(2)];
const child = spawn(process.execPath, args, { stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => child.kill(signal));
}
const [status] = await once(child, 'exit');
process.exitCode = status ?? 1;
