import { statSync } from 'node:fs';
import { relative } from 'node:path';
import Sequencer from '@jest/test-sequencer';

// Jest knows no durations on a clean checkout and goes by size, which puts the two longest files
// last. The unit tests are short, so at the end they keep every worker busy.
const ORDER = [
  'test/connectors/',
  'test/web/',
  'test/durability/',
  'test/launcher/',
  'test/chaos/',
  'test/cli/',
  'test/',
];

function rankOf({ path, context }) {
  const file = relative(context.config.rootDir, path);
  const rank = ORDER.findIndex((folder) => file.startsWith(folder));
  return rank === -1 ? ORDER.length : rank;
}

function sizeOf({ path }) {
  return statSync(path).size;
}

/** Starts the slow files early, so that no worker is left to finish one alone. */
export default class SlowFirst extends Sequencer {
  sort(tests) {
    return tests.toSorted((a, b) => rankOf(a) - rankOf(b) || sizeOf(b) - sizeOf(a));
  }
}
