// How much a 25 MB message slows the API, as the ratio of answer times with and without one.
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundleDoing, BY_MAIL } from '../test/support/bundles.js';
import { Company } from '../test/support/company.js';
import { rawOf } from '../test/support/mail.js';
import { Server } from '../test/support/server.js';
import { median, millisecondsOf, percentile } from './support/figures.js';

const MESSAGES = 5;
const FILE_BYTES = 18 * 1024 * 1024;

async function answerTimesDuring(company, work) {
  const times = [];
  let isDone = false;
  const finished = work.finally(() => (isDone = true));
  while (!isDone) {
    times.push(await millisecondsOf(() => company.admin.ok('GET', '/automations')));
    await sleep(10);
  }
  await finished;
  return { median: median(times), p99: percentile(times, 0.99), slowest: percentile(times, 1) };
}

/** Sent by curl, so that the sending takes no time from the process that measures. */
async function sendAll(company, automation, files) {
  const url = `smtp://127.0.0.1:${company.server.smtpPort}`;
  const envelope = ['--mail-from', 'bo@mill.example', '--mail-rcpt', automation.inbound_email];
  const elapsed = await millisecondsOf(async () => {
    for (const [index, file] of files.entries()) {
      spawn('curl', ['-sS', url, ...envelope, '-T', file], { stdio: 'inherit' });
      await company.ended((await company.mail(automation, index + 1)).at(-1).run_id);
    }
  });
  const seconds = elapsed / 1000 / files.length;
  console.log(`From sending to a completed run: ${seconds.toFixed(1)} s a message`);
}

const server = await Server.start();
try {
  const company = await Company.create(server);
  const automation = await company.install(bundleDoing(null, { automation: BY_MAIL }));
  const files = Array.from({ length: MESSAGES }, (_, at) => join(server.dataDir, `${at}.eml`));
  for (const file of files) {
    await writeFile(file, await rawOf({ attachments: [{ content: randomBytes(FILE_BYTES) }] }));
  }

  await answerTimesDuring(company, sleep(2000));
  const idle = await answerTimesDuring(company, sleep(5000));
  const busy = await answerTimesDuring(company, sendAll(company, automation, files));
  for (const [name, ms] of Object.entries(busy)) {
    const ratio = (ms / idle[name]).toFixed(1);
    console.log(
      `${name}: ${ms.toFixed(1)} ms against ${idle[name].toFixed(1)} ms idle (${ratio}x)`,
    );
  }
} finally {
  await server.remove();
}
