import { Injectable } from '@nestjs/common';
import { audit } from '#audit/record';
import type { Tool } from '#bundles/bundle';
import { actorOf } from '#companies/caller';
import { asText, isBlank, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { Database } from '#platform/database/database';
import { LastingFault } from '#platform/errors';
import { Sandboxes } from '#sandboxes/sandboxes';
import { mayManage } from '../rights.js';
import { DataSources } from '../sources/sources.js';
import { storeKey } from '../sources/stored.js';
import { DataStore } from '../store/data-store.js';
import { callable, type CallableTool, methodName, textParameter, type ToolUse } from '../tool.js';

type Method = (args: Json[], keywords: JsonObject) => Promise<Json>;

/** Ruby over a bundle's data sources, each of which is a method. */
@Injectable()
export class ExecuteCode {
  constructor(
    private readonly database: Database,
    private readonly sources: DataSources,
    private readonly sandboxes: Sandboxes,
  ) {}

  toolOf(use: ToolUse, isListedAsWritable: boolean): CallableTool {
    const writable = isListedAsWritable && mayManage(use);
    const { tools } = use.plugin.bundle;
    const methods = new Map(
      tools.flatMap((tool) => [
        this.reader(tool, use),
        ...(writable ? this.writers(tool, use) : []),
      ]),
    );
    const description = [
      'Runs Ruby for at most 5 seconds, with no network or files, and gives the value of its last expression. Its methods:',
      ...tools.map((tool) => describeMethods(tool, writable)),
    ].join('\n');
    const parameters = [textParameter('code', 'The Ruby code', true)];

    return callable({ slug: 'execute-code', description, parameters }, async ({ code }) => {
      const outcome = await this.sandboxes.runRuby({
        code: asText(code),
        methods: [...methods.keys()],
        call: async (name, args, keywords) => methods.get(name)?.(args, keywords) ?? null,
        signal: use.signal,
      });
      if (!outcome.ok) {
        throw new LastingFault(outcome.error);
      }
      // Code that ends in `puts` means what it printed.
      return outcome.value ?? (outcome.printed || null);
    });
  }

  private reader(tool: Tool, use: ToolUse): [string, Method] {
    const source = this.sources.toolOf(tool, use);
    const read: Method = async (args, keywords) => {
      const [first] = args;
      const names = tool.parameters.map(({ name }) => name);
      if (isJsonObject(first)) {
        return source.call(first);
      }
      if (tool.source.type === 'data_store' && names.length === 0 && typeof first === 'string') {
        const parameters = [textParameter('prefix', '')];
        return this.sources.toolOf({ ...tool, parameters }, use).call({ prefix: first });
      }
      const named = args.map((value, index): [string, Json] => [
        names[index] ?? `#${index + 1}`,
        value,
      ]);
      return source.call({ ...Object.fromEntries(named), ...keywords });
    };
    return [source.name, read];
  }

  private writers({ slug, source }: Tool, { plugin, caller }: ToolUse): [string, Method][] {
    if (source.type !== 'data_store') {
      return [];
    }
    return (['set', 'delete', 'increment'] as const).map((operation) => [
      `${methodName(slug)}_${operation}`,
      async ([key, second], keywords) => {
        if (isBlank(key)) {
          throw new LastingFault('the key is empty');
        }
        // Ruby passes a hash without braces as keywords.
        const value = second === undefined && operation === 'set' ? keywords : second;
        const request = { operation, key: storeKey(source.config, asText(key)), value };
        const outcome = await this.database.asCompany(plugin.companyId, (tx) => {
          if (caller) {
            audit(tx, {
              type: 'installation.store_written',
              actor: actorOf(caller),
              subject: plugin.installationId,
              data: { count: 1, first_keys: [request.key] },
            });
          }
          return new DataStore(tx, plugin.installationId).apply(request);
        });
        return outcome.value ?? null;
      },
    ]);
  }
}

function describeMethods(
  { slug, description, parameters, source }: Tool,
  writable: boolean,
): string {
  const name = methodName(slug);
  const writes =
    writable && source.type === 'data_store'
      ? ` Also ${name}_set(key, value), ${name}_delete(key) and ${name}_increment(key, amount = 1).`
      : '';
  return `- ${name}(${parameters.map((parameter) => parameter.name).join(', ')}): ${description}${writes}`;
}
