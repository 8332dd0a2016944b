import { z } from 'zod';
import { asText, type Json, type JsonObject } from '#machine/json';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { type Action, commitOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { toolUseOf } from './consult.js';
import { lookupGuide } from './guides/data.js';

const MAX_CHARACTERS = 10_000_000;

const schema = z.strictObject({
  ...commonConfig,
  tool: templateSchema.min(1),
  arguments: z.record(z.string(), templateJsonSchema).default({}),
});

type Config = z.infer<typeof schema>;

/** Calls a data tool, with no model. */
export const lookup: Action<Config, { tool: string; args: JsonObject }> = {
  schema,
  guide: lookupGuide,
  pace: 'brief',
  describe: ({ tool }) => ({ tools: [tool] }),
  untrustedPaths: ({ output_key }) => (output_key ? [output_key] : []),

  render: (config, { renderer }) => ({
    tool: renderer.text(config.tool).trim(),
    args: Object.fromEntries(
      Object.entries(config.arguments).map(([name, value]) => [name, renderer.json(value)]),
    ),
  }),

  writes: (config, result) => writeOutput(config.output_key, result),

  async perform({ tool, args }, { toolbox }, step) {
    const found = matchesNothing(args)
      ? null
      : await toolbox.call(tool, args, { ...toolUseOf(step), isExact: true });
    const output = lookupOutput(found);
    const { rows } = output;
    if (JSON.stringify(rows).length > MAX_CHARACTERS) {
      throw new LastingFault(`"${tool}" gave more than 10,000,000 characters`);
    }
    const message = `Looked up "${tool}", and found ${rows.length}`;
    return commitOf({
      result: { kind: 'done', output },
      history: [{ type: 'looked_up', message, data: { tool, count: rows.length } }],
    });
  },
};

/** Left out, an empty argument would match everything. */
export function matchesNothing(args: JsonObject): boolean {
  return Object.values(args).some((value) => asText(value).trim() === '');
}

export function lookupOutput(found: Json): { rows: Json[]; count: number; first: Json } {
  const rows = found === null ? [] : [found].flat();
  return { rows, count: rows.length, first: rows[0] ?? null };
}
