import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { z } from 'zod';
import { findInstallation, findPlugin, findRun } from '../api/find.js';
import { CommandError } from '../command-error.js';
import { pairs, wholeNumber } from '../options.js';
import { type Line, styled } from '../terminal/terminal.js';
import { INSTALLATION_NAME, slugOrName } from './names.js';
import { sessionFor } from './session.js';

const endingView = z.looseObject({
  status: z.string(),
  state: z.string().nullable(),
  would_ask: z.string().nullable(),
  decisions: z.array(z.looseObject({ outcome: z.string() })),
});

const backtestView = z.looseObject({
  id: z.string(),
  revision: z.number(),
  status: z.string(),
  error: z.string().nullable(),
  total: z.number(),
  done: z.number(),
  changed: z.number(),
  skipping_person: z.number(),
  unasked: z.number().default(0),
  field_scores: z.array(
    z.object({
      path: z.string(),
      compared: z.number(),
      right_before: z.number(),
      right_after: z.number(),
    }),
  ),
  items: z.array(
    z.looseObject({
      reference: z.string(),
      skips_person: z.boolean(),
      new_calls: z.array(z.string()).default([]),
      before: endingView,
      after: endingView,
    }),
  ),
});

type Findings = z.infer<typeof backtestView>;

interface Options {
  revision?: number;
  limit?: number;
  set?: Record<string, string>;
  callModel?: boolean;
}

export function addBacktestCommands(program: Command): void {
  program
    .command('backtest')
    .description("replay an installation's finished runs on another revision; nothing is sent")
    .argument('[installation]', INSTALLATION_NAME, '.')
    .argument('[revision]', 'the revision (default: the latest that was pushed)', wholeNumber)
    .option('--revision <number>', 'the same', wholeNumber)
    .option('--limit <count>', 'how many of the latest runs (default: 10000)', wholeNumber)
    .option('--set <key=value>', 'a setting to try; repeat it for more', pairs)
    .option('--call-model', 'ask the model afresh where a step has changed')
    .action(backtest);

  program
    .command('save-test')
    .description("print a run as an offline test; it holds the run's real data")
    .argument('<run>', 'an id, or a reference such as INV-1042')
    .action(async (name: string, _options: unknown, command: Command) => {
      const { api, terminal } = await sessionFor(command);
      const test = await api.get(`/runs/${(await findRun(api, name)).id}/test`, z.unknown());
      terminal.result(test, JSON.stringify(test, null, 2).split('\n'));
    });
}

async function backtest(
  name: string,
  given: number | undefined,
  options: Options,
  command: Command,
): Promise<void> {
  const { api, terminal } = await sessionFor(command);
  const installation = await findInstallation(api, await slugOrName(name));
  const revision =
    given ?? options.revision ?? (await findPlugin(api, installation.plugin_id)).revision;
  let findings = await api.request(
    'POST',
    `/installations/${installation.id}/backtests`,
    backtestView,
    {
      body: {
        revision,
        limit: options.limit,
        settings: options.set,
        call_model: options.callModel,
      },
    },
  );
  const path = `/backtests/${findings.id}`;
  for (let pause = 100; findings.status === 'running'; pause = Math.min(pause * 2, 2000)) {
    await sleep(pause);
    findings = await api.get(path, backtestView, { limit: 0 });
    terminal.progress(`Replayed ${findings.done} of ${findings.total} runs`);
  }
  if (findings.error !== null) {
    throw new CommandError(`The backtest failed: ${findings.error}`);
  }
  findings = await api.get(path, backtestView, { limit: 10_000 });
  terminal.result(findings, reportOf(findings));
}

function reportOf({
  total,
  changed,
  skipping_person,
  unasked,
  revision,
  items,
  field_scores,
}: Findings): Line[] {
  return [
    ...items.map(({ reference, skips_person, new_calls, before, after }) => [
      `${reference}: ${endingInWords(before)} -> ${endingInWords(after)}`,
      styled('red', skips_person ? '  (no person is asked)' : ''),
      styled('red', new_calls.length > 0 ? `  (a new call in ${new_calls.join(', ')})` : ''),
    ]),
    ...field_scores.map(
      ({ path, compared, right_before, right_after }) =>
        `${path}: right in ${right_after} of ${compared}, before in ${right_before}`,
    ),
    styled('bold', `${changed} of ${total} runs would end differently on revision ${revision}.`),
    ...(skipping_person > 0
      ? [styled('red', `In ${skipping_person}, a person decided and now none would.`)]
      : []),
    ...(unasked > 0
      ? [styled('red', `Another ${unasked} would end the same, but skip a person who was asked.`)]
      : []),
  ];
}

function endingInWords({
  status,
  state,
  would_ask,
  decisions,
}: z.infer<typeof endingView>): string {
  const outcomes =
    decisions.length > 0 ? ` after ${decisions.map(({ outcome }) => outcome).join(', ')}` : '';
  const ending = would_ask === null ? status : `would ask (${would_ask})`;
  return state === null ? 'its automation is removed' : `${ending} in "${state}"${outcomes}`;
}
