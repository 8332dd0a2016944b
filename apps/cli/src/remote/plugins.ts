import type { Command } from 'commander';
import { findInstallation, findPlugin, namedInstallations } from '../api/find.js';
import { ApiError } from '../api/client.js';
import {
  type Installation,
  installationView,
  pluginView,
  revisionView,
  toolView,
} from '../api/views.js';
import { shortTime } from '../terminal/lines.js';
import { INSTALLATION_NAME, slugOrName } from './names.js';
import { type Session, sessionFor } from './session.js';

export function addPluginCommands(program: Command): void {
  program
    .command('plugins')
    .description('plugins on the server')
    .command('list')
    .description('list the plugins, and where each is installed')
    .action(listPlugins);
  program
    .command('versions')
    .description("list a plugin's revisions")
    .argument('[plugin]', "a slug, an id or a bundle's path", '.')
    .action(listVersions);
  program
    .command('tools')
    .description('data tools')
    .command('list')
    .description('list the data tools of one installation, or of all')
    .argument('[installation]', INSTALLATION_NAME)
    .action(listTools);
}

async function listPlugins(_options: unknown, command: Command): Promise<void> {
  const session = await sessionFor(command);
  const page = await session.api.list('/plugins', pluginView);
  const installations = await visibleInstallations(session);
  const rows = page.items.map(({ id, slug, name, version, revision }) => [
    slug,
    name,
    version,
    String(revision),
    installations
      .filter(({ plugin_id }) => plugin_id === id)
      .map((one) => `${one.environment} (${one.revision})`)
      .join(', '),
  ]);
  session.terminal.table(
    page,
    ['slug', 'name', 'version', 'revision', 'installed'],
    rows,
    'There is no plugin.',
  );
}

async function listVersions(name: string, _options: unknown, command: Command): Promise<void> {
  const session = await sessionFor(command);
  const { id } = await findPlugin(session.api, await slugOrName(name));
  const page = await session.api.list(`/plugins/${id}/revisions`, revisionView);
  const installations = (await visibleInstallations(session)).filter(
    ({ plugin_id }) => plugin_id === id,
  );
  const rows = page.items.map(({ revision, version, digest, created_at }) => [
    String(revision),
    version,
    shortTime(created_at),
    digest.slice(0, 12),
    installations
      .filter((one) => one.revision === revision)
      .map(({ environment }) => environment)
      .join(', '),
  ]);
  session.terminal.table(
    page,
    ['revision', 'version', 'uploaded', 'digest', 'installed'],
    rows,
    'There is no revision.',
  );
}

async function listTools(
  wanted: string | undefined,
  _options: unknown,
  command: Command,
): Promise<void> {
  const { api, terminal } = await sessionFor(command);
  const only =
    wanted === undefined ? undefined : await findInstallation(api, await slugOrName(wanted));
  const items = [];
  for (const {
    name,
    installation: { id },
  } of await namedInstallations(api)) {
    if (only === undefined || only.id === id) {
      const tools = await api.list(`/installations/${id}/tools`, toolView);
      items.push(
        ...tools.items.map((tool) => ({ ...tool, installation: name, installation_id: id })),
      );
    }
  }
  const rows = items.map((tool) => [
    tool.installation,
    tool.slug,
    tool.source,
    tool.parameters.join(', '),
    tool.description ?? '',
  ]);
  const head = ['installation', 'tool', 'source', 'parameters', 'description'];
  terminal.table({ items, next_cursor: null }, head, rows, 'There is no tool.');
}

/** The operator sees plugins but no installations. */
async function visibleInstallations({ api }: Session): Promise<Installation[]> {
  try {
    return (await api.list('/installations', installationView)).items;
  } catch (error) {
    if (error instanceof ApiError && error.status === 403) {
      return [];
    }
    throw error;
  }
}
