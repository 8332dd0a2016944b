import { z } from 'zod';
import type { JsonObject } from '#machine/json';
import { type Action, commitOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { scriptGuide } from './guides/data.js';

// No template: a value pasted into code could rewrite it.
const schema = z.strictObject({
  ...commonConfig,
  code: z
    .string()
    .min(1)
    .max(256 * 1024),
});

type Config = z.infer<typeof schema>;

/** Runs JavaScript over the context in a sandbox, and keeps what it returns. */
export const script: Action<Config, { code: string; context: JsonObject }> = {
  schema,
  guide: scriptGuide,
  pace: 'brief',
  untrustedPaths: ({ output_key }) => (output_key ? [output_key] : []),

  describe: ({ code }) => ({
    warnings: /\{\{\s*[a-z_]+\.[\w.]+\s*\}\}/i.test(code)
      ? ['"code" is no template: read values from `context` instead']
      : [],
  }),

  render({ code }, { renderer }) {
    const context = { ...renderer.variables };
    delete context.case_context;
    return { code, context };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  async perform(job, { sandboxes }, { signal }) {
    const outcome = await sandboxes.runScript({ ...job, signal });
    return commitOf({
      result: outcome.ok
        ? { kind: 'done', output: outcome.value }
        : { kind: 'error', message: outcome.error },
      history: outcome.printed
        ? [{ type: 'script_printed', message: outcome.printed.slice(0, 10_000) }]
        : [],
    });
  },
};
