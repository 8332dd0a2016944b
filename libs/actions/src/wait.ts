import { z } from 'zod';
import { DURATION_HINT } from '#machine/duration';
import { isOffset, momentOf, OFFSET_HINT } from '#machine/moments';
import { hasMarkup } from '#machine/templates/renderer';
import { templateSchema } from '#machine/templates/schema';
import { isTimeZone, TIME_ZONE_HINT } from '#machine/wall-clock';
import { LastingFault } from '#platform/errors';
import { type Action, outputOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { durationTemplateSchema, renderDuration } from './durations.js';
import { waitGuide } from './guides/waiting.js';

const NO_TIME = /^0+(\.0+)? ?[smhd]?$/;

const schema = z
  .strictObject({
    ...commonConfig,
    for: z
      .union([z.literal(0), z.string().regex(NO_TIME), durationTemplateSchema], DURATION_HINT)
      .optional(),
    until: templateSchema.optional(),
    offset: templateSchema
      .refine((text) => hasMarkup(text) || isOffset(text), OFFSET_HINT)
      .optional(),
    timezone: templateSchema
      .refine((text) => hasMarkup(text) || isTimeZone(text), TIME_ZONE_HINT)
      .optional(),
  })
  .refine((config) => (config.for === undefined) !== (config.until === undefined), {
    path: ['type'],
    error: 'a wait needs either "for" or "until"',
  })
  .refine(({ until, offset }) => offset === undefined || until !== undefined, {
    path: ['offset'],
    error: '"offset" goes with "until"',
  });

type Config = z.infer<typeof schema>;

interface Input {
  forMs?: number;
  until?: string;
}

/** Pauses the run for a duration or until a time. */
export const wait: Action<Config, Input> = {
  schema,
  guide: waitGuide,
  pace: 'database',

  describe({ until }) {
    const moment = until === undefined || hasMarkup(until) ? undefined : momentOf({ until });
    return {
      warnings: moment?.ok === false ? [`the step will be an error: ${moment.reason}`] : [],
    };
  },

  render({ for: duration, until = '', offset, timezone }, { renderer }) {
    if (duration !== undefined) {
      const isNoTime = NO_TIME.test(renderer.text(String(duration)).trim());
      return { forMs: isNoTime ? 0 : renderDuration('for', duration, renderer) };
    }
    const moment = momentOf({
      until: renderer.json(until),
      offset: offset && renderer.text(offset).trim(),
      timezone: timezone && renderer.text(timezone).trim(),
    });
    if (!moment.ok) {
      throw new LastingFault(moment.reason);
    }
    return { until: moment.at.toISOString() };
  },

  // The output is written as the wait begins, and stays.
  writes: (config, result) => (outputOf(result) ? writeOutput(config.output_key, result) : []),

  perform:
    ({ forMs, until }, { waits }, { run }) =>
    async (tx) => {
      if (until !== undefined && Date.parse(until) <= Date.now()) {
        const message = `Did not wait: ${until} has passed`;
        return {
          result: { kind: 'done', output: { until } },
          history: [{ type: 'wait_ended', message }],
        };
      }
      const { deadline } = await waits.open(tx, run, forMs, { isTimer: true, until });
      const output = { until: deadline };
      return {
        result: { kind: 'wait', for: 'input', output },
        history: [{ type: 'wait_began', message: `Waiting until ${deadline ?? ''}`, data: output }],
      };
    },
};
