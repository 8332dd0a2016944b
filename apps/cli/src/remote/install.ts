import { type Command, Option } from 'commander';
import type { ApiClient } from '../api/client.js';
import { findInstallation, findPlugin } from '../api/find.js';
import { type Installation, installationView, type Plugin } from '../api/views.js';
import { CommandError } from '../command-error.js';
import { wholeNumber } from '../options.js';
import { warningLine } from '../terminal/lines.js';
import { type Line, styled } from '../terminal/terminal.js';
import { WrongCall } from '../wrong-call.js';
import {
  configurationOf,
  type ConfigurationOptions,
  readFiles,
  uploadFiles,
  withConfigurationOptions,
} from './configuration.js';
import { INSTALLATION_NAME, isPath, slugOrName } from './names.js';
import { type Session, sessionFor } from './session.js';
import { upload } from './upload.js';

interface Options extends ConfigurationOptions {
  environment: string;
  revision?: number;
}

export function addInstallCommands(program: Command): void {
  withConfigurationOptions(program.command('install'))
    .description('install a plugin; a path is pushed first')
    .argument('[plugin]', "a plugin's slug or id, or a bundle's path", '.')
    .option('--environment <name>', 'the environment', 'production')
    .option('--revision <number>', 'the revision (default: the latest)', wholeNumber)
    .action(install);
  withConfigurationOptions(program.command('configure'))
    .description("change an installation's settings, secrets, addresses or files")
    .argument('[installation]', INSTALLATION_NAME, '.')
    .action(configure);
  program
    .command('uninstall')
    .description('uninstall a plugin; its secrets, data store and chats are erased')
    .argument('<installation>', INSTALLATION_NAME)
    .addOption(
      new Option('--waiting-runs <what>', 'for runs that have not ended').choices([
        'finish',
        'cancel',
      ]),
    )
    .action(uninstall);
  program
    .command('rollback')
    .description('put an installation back to an earlier revision')
    .argument('[installation]', INSTALLATION_NAME, '.')
    .argument('[revision]', 'the revision (default: the one before the installed one)', wholeNumber)
    .action(rollback);
}

async function install(name: string, options: Options, command: Command): Promise<void> {
  const session = await sessionFor(command);
  const { api, terminal } = session;
  const files = await readFiles(options.file);
  const plugin = await pluginFor(session, name);
  const { environment, revision } = options;
  const { id } = await api.request('POST', '/installations', installationView, {
    body: { plugin_id: plugin.id, environment, revision, ...configurationOf(options) },
  });
  await uploadFiles(api, id, files, `Installed as ${id}`);
  const installation = await api.get(`/installations/${id}`, installationView);
  const warnings = [...installation.warnings, ...(await twinWarnings(api, installation))];
  terminal.result({ ...installation, warnings }, [
    ...warnings.map(warningLine),
    `Installed ${plugin.slug}@${environment} at revision ${installation.revision}.`,
    ...waysIn(installation),
  ]);
}

/** A second installation is allowed, but is more often meant as a change to the first. */
async function twinWarnings(
  api: ApiClient,
  { id, plugin_id, environment }: Installation,
): Promise<string[]> {
  const { items } = await api.list('/installations', installationView, { environment });
  const twin = items.find((other) => other.plugin_id === plugin_id && other.id !== id);
  if (!twin) {
    return [];
  }
  return [
    `The plugin was installed in "${environment}" already, and now runs there once more, so its ` +
      `mail and schedules may repeat. To change the other instead: \`countersign uninstall ${id}\`, ` +
      `then \`countersign configure ${twin.id}\`.`,
  ];
}

async function configure(
  name: string,
  options: ConfigurationOptions,
  command: Command,
): Promise<void> {
  if (!(options.set ?? options.secret ?? options.role ?? options.file)) {
    throw new WrongCall('Say what to change, with --set, --secret, --role or --file.');
  }
  const { api, terminal } = await sessionFor(command);
  const files = await readFiles(options.file);
  const { id } = await findInstallation(api, await slugOrName(name));
  const path = `/installations/${id}`;
  await api.request('PATCH', path, installationView, { body: configurationOf(options) });
  await uploadFiles(api, id, files, 'Changed');
  const installation = await api.get(path, installationView);
  terminal.result(installation, [
    ...installation.warnings.map(warningLine),
    'Changed. It holds at once, also for waiting runs.',
  ]);
}

async function uninstall(
  name: string,
  { waitingRuns }: { waitingRuns?: string },
  command: Command,
): Promise<void> {
  const { api, terminal } = await sessionFor(command);
  const { id } = await findInstallation(api, await slugOrName(name));
  const installation = await api.request('DELETE', `/installations/${id}`, installationView, {
    query: { waiting_runs: waitingRuns },
  });
  terminal.result(installation, [
    'Uninstalled. Its triggers are closed, and its runs stay readable.',
  ]);
}

async function pluginFor(session: Session, name: string): Promise<Plugin> {
  if (!isPath(name)) {
    return findPlugin(session.api, name);
  }
  const { openBundle } = await import('../bundle/open.js');
  return upload(session, await openBundle(name));
}

function waysIn({ automations }: Installation): Line[] {
  return automations.flatMap(({ slug, webhook_url, inbound_email, form_url }) => [
    styled('bold', `  ${slug}`),
    ...Object.entries({ webhook: webhook_url, mail: inbound_email, form: form_url }).flatMap(
      ([way, address]) => (address === null ? [] : [`    ${way.padEnd(8)} ${address}`]),
    ),
  ]);
}

async function rollback(
  name: string,
  to: number | undefined,
  _options: unknown,
  command: Command,
): Promise<void> {
  const { api, terminal } = await sessionFor(command);
  const before = await findInstallation(api, await slugOrName(name));
  const revision = to ?? before.revision - 1;
  if (revision < 1) {
    throw new CommandError('The installation is at revision 1, and there is none before that.');
  }
  const after = await api.request('PATCH', `/installations/${before.id}`, installationView, {
    body: { revision },
  });
  terminal.result(after, [
    ...after.warnings.map(warningLine),
    `Went from revision ${before.revision} to ${after.revision}. Runs that have begun keep theirs.`,
  ]);
}
