import { setTimeout as sleep } from 'node:timers/promises';
import { exampleBundle } from '../test/support/bundles.js';
import { Company } from '../test/support/company.js';
import { startModel } from '../test/support/outside.js';
import { Server } from '../test/support/server.js';
import { Services } from '../test/support/services.js';
import { millisecondsOf } from './support/figures.js';

const LIVE_RUNS = 50;
const COPIES = 199;

/** Copies the runs with their history and answers, which is far quicker than making as many. */
const COPY_RUNS = `
  SET search_path = countersign; SET countersign.system = 'on';
  CREATE TEMP TABLE copies AS
    SELECT id AS original, gen_random_uuid() AS copy FROM runs, generate_series(1, ${COPIES});
  INSERT INTO runs SELECT (json_populate_record(runs, json_build_object('id', copy))).*
    FROM runs JOIN copies ON id = original;
  INSERT INTO step_answers
    SELECT (json_populate_record(step_answers, json_build_object('run_id', copy))).*
    FROM step_answers JOIN copies ON run_id = original;
  INSERT INTO run_events (run_id, company_id, type, state, message, data)
    SELECT copy, company_id, type, state, message, data
    FROM run_events JOIN copies ON run_id = original ORDER BY id;
  ANALYZE`;

async function seconds(work) {
  return (await millisecondsOf(work)) / 1000;
}

const services = await Services.start();
const model = await startModel(() => '{"vendor": "Larkfield", "total": 900, "currency": "EUR"}');
const server = await Server.start({ ...services.settings, ...model.settings });
try {
  const company = await Company.create(server);
  const automation = await company.install(await exampleBundle('invoice-approval'));
  const approve = async () => {
    const id = await company.startByHand(automation, { note: 'Total due: 900 EUR' });
    await company.decide(id, 'approve');
    await company.ended(id);
  };
  const live = await seconds(() => Promise.all(Array.from({ length: LIVE_RUNS }, approve)));
  await services.query(COPY_RUNS);

  let found;
  const replayed = await seconds(async () => {
    const trial = { revision: 1, settings: { second_approval_from: 500 } };
    found = await company.admin.ok(
      'POST',
      `/installations/${automation.installation.id}/backtests`,
      trial,
    );
    while (found.status === 'running') {
      await sleep(250);
      found = await company.admin.ok('GET', `/backtests/${found.id}?limit=0`);
    }
  });
  const ratio = found.total / replayed / (LIVE_RUNS / live);
  console.log(`${LIVE_RUNS} live runs: ${live.toFixed(1)} s`);
  console.log(
    `Backtest ${found.status}, ${found.changed} of ${found.total} changed: ${replayed.toFixed(1)} s`,
  );
  console.log(`A replay is ${ratio.toFixed(0)} times as fast as a live run.`);
} finally {
  await server.remove();
  await Promise.all([services.remove(), model.close()]);
}
