import { Inject, Injectable } from '@nestjs/common';
import { forbidden, type UserCaller } from '#companies/caller';
import type { Json } from '#machine/json';
import { Database } from '#platform/database/database';
import { LastingFault, notFound, refusingFaults } from '#platform/errors';
import type { Page } from '#platform/paging';
import { InstalledAutomations } from '#plugins/installed';
import { maskInput } from '#plugins/secrets';
import { McpServers } from './mcp/servers.js';
import { ExecuteCode } from './platform/execute-code.js';
import { fetchBriefing, lookupEmployees } from './platform/people.js';
import { TransformFile } from './platform/transform-file.js';
import { type ToolListing, toolsOf } from './listing.js';
import {
  AUTOMATION_DRAFTER,
  type AutomationDrafter,
  createAutomation,
} from './platform/create-automation.js';
import { DataSources } from './sources/sources.js';
import { type CallableTool, methodName, type ToolUse } from './tool.js';

/** Finds a tool by its name: a bundle's own, a platform tool that it lists, or `server.tool` of MCP. */
@Injectable()
export class Toolbox {
  constructor(
    private readonly database: Database,
    private readonly installed: InstalledAutomations,
    private readonly sources: DataSources,
    private readonly executeCode: ExecuteCode,
    private readonly transformFile: TransformFile,
    private readonly mcpServers: McpServers,
    @Inject(AUTOMATION_DRAFTER) private readonly drafter: AutomationDrafter,
  ) {}

  async find(names: string[], use: ToolUse): Promise<CallableTool[]> {
    const tools = new Map<string, CallableTool>();
    for (const name of names) {
      const [, server, wanted = ''] = /^([^.]+)\.(.+)$/.exec(name) ?? [];
      const found = server
        ? await this.mcpServers.toolsOf(server, wanted, use)
        : [this.ownTool(name, use)];
      for (const tool of found) {
        tools.set(tool.name, {
          ...tool,
          call: async (args) => maskInput(await tool.call(args), use.plugin.secrets),
        });
      }
    }
    return [...tools.values()];
  }

  /** The plugin's own tools, and those of its platform tools that can be had. */
  async findAll(use: ToolUse): Promise<CallableTool[]> {
    const names = toolsOf(use.plugin.bundle).map(({ slug }) => slug);
    return this.find(
      names.filter((name) => this.lookUp(name, use)),
      use,
    );
  }

  async call(name: string, args: Json, use: ToolUse): Promise<Json> {
    const [tool] = name.endsWith('.*') ? [] : await this.find([name], use);
    if (!tool) {
      throw new LastingFault(`"${name}" names no single tool`);
    }
    return tool.call(args);
  }

  async listAs(caller: UserCaller, installationId: string): Promise<Page<ToolListing>> {
    const { bundle } = await this.database.asCompany(caller.companyId, (tx) =>
      this.installed.plugin(tx, installationId),
    );
    return { items: toolsOf(bundle), next_cursor: null };
  }

  async callAs(
    caller: UserCaller,
    installationId: string,
    name: string,
    args: Json,
    signal: AbortSignal,
  ): Promise<Json> {
    const plugin = await this.database.asCompany(caller.companyId, (tx) =>
      this.installed.plugin(tx, installationId),
    );
    const use = { plugin, person: caller.user.email, signal };
    if (!name.includes('.') && !this.lookUp(name, use)) {
      throw notFound('tool');
    }
    if (methodName(name) === 'create_automation' && !caller.scopes.includes('manage')) {
      throw forbidden('This needs a key with the scope "manage".');
    }
    return refusingFaults(this.call(name, args, use));
  }

  private ownTool(name: string, use: ToolUse): CallableTool {
    const tool = this.lookUp(name, use);
    if (!tool) {
      throw new LastingFault(`the plugin has no tool "${name}"`);
    }
    return tool;
  }

  private lookUp(name: string, use: ToolUse): CallableTool | undefined {
    const { tools, manifest } = use.plugin.bundle;
    const isWanted = ({ slug }: { slug: string }): boolean => methodName(slug) === methodName(name);
    const own = tools.find(isWanted);
    if (own) {
      return this.sources.toolOf(own, use);
    }
    const listed = manifest.platform_tools.find(isWanted);
    switch (listed?.slug) {
      case 'execute-code':
        return tools.length > 0 ? this.executeCode.toolOf(use, listed.writable) : undefined;
      case 'lookup-employees':
        return lookupEmployees(this.database, use);
      case 'fetch-briefing':
        return fetchBriefing(this.database, use);
      case 'transform-file':
        return this.transformFile.toolOf(use);
      case 'create-automation':
        return createAutomation(this.drafter, use);
      default:
        return undefined;
    }
  }
}
