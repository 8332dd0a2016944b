import { type Command, Option } from 'commander';
import type { JsonObject } from '#machine/json';
import type { ApiClient } from '../api/client.js';
import { findRun, isId } from '../api/find.js';
import { decisionView } from '../api/views.js';
import { CommandError } from '../command-error.js';
import { jsonObject, pairs, wholeNumber } from '../options.js';
import { statusSpan } from '../terminal/lines.js';
import { WrongCall } from '../wrong-call.js';
import { sessionFor } from './session.js';

const STATUSES = ['pending', 'resolved', 'expired', 'cancelled', 'all'];

interface ListOptions {
  status: string;
  run?: string;
  limit: number;
}

interface ResolveOptions {
  option?: string;
  note?: string;
  field?: Record<string, string>;
  fields?: JsonObject;
}

export function addDecisionCommands(program: Command): void {
  const decisions = program.command('decisions').description('decisions on the server');
  decisions
    .command('list')
    .description('list decisions, most urgent first')
    .addOption(
      new Option('--status <status>', 'which of them').choices(STATUSES).default('pending'),
    )
    .option('--run <run>', 'only those of this run')
    .option('--limit <count>', 'how many', wholeNumber, 50)
    .action(list);
  decisions
    .command('resolve')
    .description('decide, with a key that has the scope decide')
    .argument('<decision>', "its id, or its run's reference")
    .argument('[option]', 'the key of an option')
    .option('--option <key>', 'the same as the argument')
    .option('--note <text>', 'a note')
    .option('--field <key=value>', 'a field of the form; repeat it for more', pairs)
    .option('--fields <json>', 'the fields as one object', jsonObject)
    .action(resolve);
}

async function list({ status, run, limit }: ListOptions, command: Command): Promise<void> {
  const { api, terminal } = await sessionFor(command);
  const runId = run === undefined || isId(run) ? run : (await findRun(api, run)).id;
  const query = { status: status === 'all' ? undefined : status, run_id: runId };
  const page = await api.list('/decisions', decisionView, query, limit);
  const rows = page.items.map((one) => [
    one.id,
    one.run_reference,
    statusSpan(one.status),
    one.priority,
    one.outcome ?? one.options.map(({ key }) => key).join(', '),
    one.title,
  ]);
  terminal.table(
    page,
    [
      'id',
      'run',
      'status',
      'priority',
      status === 'pending' ? 'options' : 'options or outcome',
      'title',
    ],
    rows,
    'There is no such decision.',
  );
}

async function resolve(
  name: string,
  chosen: string | undefined,
  options: ResolveOptions,
  command: Command,
): Promise<void> {
  const option = chosen ?? options.option;
  if (option === undefined || option !== (options.option ?? option)) {
    throw new WrongCall('Name one option, as in `countersign decisions resolve INV-7 approve`.');
  }
  const { api, terminal } = await sessionFor(command);
  const id = isId(name) ? name : await pendingOn(api, name);
  const decision = await api.request('POST', `/decisions/${id}/resolve`, decisionView, {
    body: { option, note: options.note, fields: { ...options.fields, ...options.field } },
  });
  terminal.result(decision, [
    [
      `Chose "${option}" for "${decision.title}". The decision is `,
      statusSpan(decision.status),
      '.',
    ],
  ]);
}

/** Through the queue, since a reviewer may read the decision but not its run. */
async function pendingOn(api: ApiClient, reference: string): Promise<string> {
  const { items } = await api.list('/decisions', decisionView, { status: 'pending' });
  const found = items.find(
    ({ run_reference }) => run_reference.toLowerCase() === reference.toLowerCase(),
  );
  if (!found) {
    throw new CommandError(`No decision that you can see is pending on "${reference}".`);
  }
  return found.id;
}
