import { z } from 'zod';
import { DataStore } from '#data-tools/store/data-store';
import { STORE_OPERATIONS, type StoreRequest, TTL_HINT, ttlMs } from '#data-tools/store/operations';
import { describeValue } from '#machine/json';
import { hasMarkup, type Renderer } from '#machine/templates/renderer';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { wholeText } from '#machine/templates/whole-text';
import { LastingFault } from '#platform/errors';
import { type Action, orStepError, writeOutput } from './action.js';
import { commonConfig, renderKey } from './config.js';
import { storeGuide } from './guides/data.js';

const schema = z
  .strictObject({
    ...commonConfig,
    operation: z.enum(STORE_OPERATIONS),
    key: templateSchema.optional(),
    value: templateJsonSchema.optional(),
    ttl: z
      .union([z.number(), templateSchema], TTL_HINT)
      .refine((ttl) => hasMarkup(String(ttl)) || ttlMs(ttl) !== undefined, TTL_HINT)
      .optional(),
    after: templateSchema.optional(),
  })
  .refine(({ operation, key }) => operation === 'list' || Boolean(key), {
    path: ['operation'],
    error: 'this operation needs a "key"',
  })
  .refine(({ operation, value }) => operation !== 'set' || value !== undefined, {
    path: ['operation'],
    error: '"set" needs a "value"',
  });

type Config = z.infer<typeof schema>;

/** One operation on the installation's data store, in the step's own commit. */
export const store: Action<Config, StoreRequest> = {
  schema,
  guide: storeGuide,
  pace: 'database',
  untrustedPaths: ({ output_key }) => (output_key ? [output_key] : []),

  render: ({ operation, key, value, ttl, after }, { renderer }) => ({
    operation,
    key: key ? renderKey(key, renderer) : '',
    value: value === undefined ? undefined : renderer.json(value),
    ttlMs: ttl === undefined ? undefined : renderTtl(String(ttl), renderer),
    after: after && renderer.text(after),
  }),

  writes: (config, result) => writeOutput(config.output_key, result),

  perform: (request, _needs, { run }) =>
    orStepError(async (tx) => {
      const output = await new DataStore(tx, run.installed.installationId).apply(request);
      const { operation, key } = request;
      const message = `Data store: ${operation} ${describeValue(key)}`;
      return {
        result: { kind: 'done', output },
        history: [{ type: 'store_used', message, data: { operation, key } }],
      };
    }),
};

function renderTtl(template: string, renderer: Renderer): number {
  const rendered = wholeText(template, renderer);
  const milliseconds = ttlMs(rendered ?? '');
  if (milliseconds === undefined) {
    throw new LastingFault(`"ttl" is ${describeValue(rendered)}: ${TTL_HINT}`);
  }
  return milliseconds;
}
