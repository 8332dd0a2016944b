import type { Tool, ToolParameter } from '#bundles/bundle';
import type { UserCaller } from '#companies/caller';
import type { Json, JsonObject } from '#machine/json';
import type { InstalledPlugin } from '#plugins/installed';
import { readArguments, schemaOfParameters } from './arguments.js';

/** Where a tool is used, which settles what it may reach. */
export interface ToolUse {
  plugin: InstalledPlugin;
  /** The address of the person on whose behalf it is called, if there is one. */
  person: string | null;
  /** In a chat: the person who asks, beyond whose own rights no tool goes. */
  caller?: UserCaller;
  /** Within a run, files are that run's alone. */
  runId?: string;
  /** For `lookup`, where nothing is guessed. */
  isExact?: boolean;
  signal?: AbortSignal;
}

export interface CallableTool {
  /** As a model sees it. */
  name: string;
  description: string;
  parameters: JsonObject;
  /** Throws a `LastingFault` for a call that is wrong, and a `PassingFault` for one to repeat. */
  call(args: Json): Promise<Json>;
}

export function methodName(slug: string): string {
  return slug.replaceAll('-', '_');
}

export function callable(
  { slug, description, parameters }: Pick<Tool, 'slug' | 'description' | 'parameters'>,
  work: (args: JsonObject) => Promise<Json>,
): CallableTool {
  return {
    name: methodName(slug),
    description,
    parameters: schemaOfParameters(parameters),
    call: async (args) => work(readArguments(parameters, args)),
  };
}

export function textParameter(name: string, description: string, required = false): ToolParameter {
  return { name, type: 'string', description, required };
}
