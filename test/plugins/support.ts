import { eventually } from '../support/waiting.js';

/** Uploads the files as the plugin's next revision, and gives the finished backtest of it. */
export async function backtestOf(company, { installation }, files, more = {}) {
  const { revision } = await company.upload(files);
  const path = `/installations/${installation.id}/backtests`;
  return finishedBacktest(company, await company.admin.ok('POST', path, { revision, ...more }));
}

export function finishedBacktest(company, { id }) {
  return eventually('the backtest', async () => {
    const found = await company.admin.ok('GET', `/backtests/${id}`);
    return found.status !== 'running' && found;
  });
}
