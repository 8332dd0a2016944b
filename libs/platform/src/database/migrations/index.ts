import { initialSchema } from './0001-initial-schema.js';
import { twoWayMail } from './0002-two-way-mail.js';
import { triggersAndPluginLife } from './0003-triggers-and-plugin-life.js';
import { modelsAndTools } from './0004-models-and-tools.js';
import { peopleAndAudit } from './0005-people-and-audit.js';
import { votesAndQueue } from './0006-votes-and-queue.js';
import { backtests } from './0007-backtests.js';
import { growthAndRestore } from './0008-growth-and-restore.js';
import { connectors } from './0009-connectors.js';
import { chats } from './0010-chats.js';
import { drafts } from './0011-drafts.js';
import { unaskedRuns } from './0012-unasked-runs.js';
import { backtestCalls } from './0013-backtest-calls.js';

export interface Migration {
  name: string;
  statements: string;
}

/** Applied in this order. A released migration is never edited: add another. */
export const MIGRATIONS: readonly Migration[] = [
  { name: '0001-initial-schema', statements: initialSchema },
  { name: '0002-two-way-mail', statements: twoWayMail },
  { name: '0003-triggers-and-plugin-life', statements: triggersAndPluginLife },
  { name: '0004-models-and-tools', statements: modelsAndTools },
  { name: '0005-people-and-audit', statements: peopleAndAudit },
  { name: '0006-votes-and-queue', statements: votesAndQueue },
  { name: '0007-backtests', statements: backtests },
  { name: '0008-growth-and-restore', statements: growthAndRestore },
  { name: '0009-connectors', statements: connectors },
  { name: '0010-chats', statements: chats },
  { name: '0011-drafts', statements: drafts },
  { name: '0012-unasked-runs', statements: unaskedRuns },
  { name: '0013-backtest-calls', statements: backtestCalls },
];
