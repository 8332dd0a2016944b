import { z } from 'zod';
import { templateSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { MAX_SIGNAL_KEY_LENGTH } from '#runs/signal-key';
import { type Action, writeOutput } from './action.js';
import { commonConfig, renderKey } from './config.js';
import { durationTemplateSchema, renderTimeout } from './durations.js';
import { signalGuide } from './guides/waiting.js';

const DEFAULT_KEY = 'event';

const schema = z.strictObject({
  ...commonConfig,
  key: templateSchema.min(1),
  timeout: durationTemplateSchema.optional(),
});

type Config = z.infer<typeof schema>;

/** Pauses the run until a signal with its key arrives. */
export const waitForEvent: Action<Config, { key: string; timeoutMs: number | undefined }> = {
  schema,
  guide: signalGuide,
  pace: 'database',
  describe: ({ timeout }) => ({ hasDeadline: timeout !== undefined }),
  untrustedPaths: ({ output_key = DEFAULT_KEY }) => [output_key],
  isSource: true,

  render(config, place) {
    const key = renderKey(config.key, place.renderer);
    if (key.length > MAX_SIGNAL_KEY_LENGTH) {
      throw new LastingFault('the key is longer than 1,000 characters');
    }
    return { key, timeoutMs: renderTimeout('timeout', config.timeout, place) };
  },

  writes: ({ output_key = DEFAULT_KEY }, result) => writeOutput(output_key, result),

  perform:
    ({ key, timeoutMs }, { signals }, { run }) =>
    (tx) =>
      signals.await(tx, run, key, timeoutMs),
};
