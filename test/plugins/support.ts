import { eventually } from '../support/waiting.js';

/** Uploads the files as the plugin's next revision, and gives the finished backtest of it. */
export async function backtestOf(company, { installation }, files, more = {}) {
  const { revision } = await company.upload(files);
  const { id } = await company.admin.ok('POST', `/installations/${installation.id}/backtests`, {
    revision,
    ...more,
  });
  return eventually('the backtest', async () => {
    const found = await company.admin.ok('GET', `/backtests/${id}`);
    return found.status !== 'running' && found;
  });
}
