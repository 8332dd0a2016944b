import { z } from 'zod';
import {
  describeValue,
  isJsonObject,
  isNestedTooDeep,
  type Json,
  type JsonObject,
} from '#machine/json';
import { readPath } from '#machine/paths';
import { hasMarkup, type Renderer } from '#machine/templates/renderer';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { type Action, orStepError, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { siblingGuide } from './guides/calling.js';

export const MAX_DESCENDANTS = 10_000;

const MAX_CHARACTERS_EACH = 10_000_000;
const MAX_CHARACTERS_TOGETHER = 50_000_000;

const schema = z.strictObject({
  ...commonConfig,
  automation: templateSchema.min(1),
  data: templateJsonSchema.optional(),
  for_each: templateSchema.min(1).optional(),
});

type Config = z.infer<typeof schema>;

/** Starts runs of a sibling automation, in the step's own commit, and does not wait for them. */
export const startAutomation: Action<Config, { slug: string; inputs: JsonObject[] }> = {
  schema,
  guide: siblingGuide,
  pace: 'database',
  describe: ({ automation }) => ({ automations: [automation] }),

  render({ automation, data, for_each: path }, { renderer }) {
    const slug = renderer.text(automation).trim();
    const items = path === undefined ? [undefined] : itemsAt(path, renderer);
    let characters = 0;
    const inputs = items.map((item, index) => {
      const scoped = item === undefined ? renderer : renderer.with({ item, index });
      const input = asInput(data === undefined ? item : scoped.json(data));
      const { length } = JSON.stringify(input);
      characters += length;
      if (
        length > MAX_CHARACTERS_EACH ||
        characters > MAX_CHARACTERS_TOGETHER ||
        isNestedTooDeep(input)
      ) {
        throw new LastingFault(
          '"data" is over the limit of 100 levels and 10,000,000 characters, or of 50,000,000 in all',
        );
      }
      return input;
    });
    return { slug, inputs };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  perform: ({ slug, inputs }, { siblings }, { run }) =>
    orStepError(async (tx) => {
      const runs = await siblings.start(tx, run, slug, inputs);
      const started = runs.filter(({ isRepeat }) => !isRepeat).length;
      const passedOver = inputs.length - started;
      const rest = passedOver > 0 ? `; ${passedOver} more were repeats or filtered out` : '';
      const message = `Started ${started} ${started === 1 ? 'run' : 'runs'} of "${slug}"${rest}`;
      return {
        result: { kind: 'done', output: { run_ids: runs.map(({ id }) => id) } },
        history: [{ type: 'runs_started', message, data: { automation: slug, started } }],
      };
    }),
};

/** A list that is missing is an error: to start nothing for it would look like an empty one. */
function itemsAt(path: string, renderer: Renderer): Json[] {
  const items = hasMarkup(path) ? renderer.json(path) : readPath(renderer.variables, path);
  if (!Array.isArray(items)) {
    throw new LastingFault(`for_each needs a list, and ${path} is ${describeValue(items)}`);
  }
  if (items.length > MAX_DESCENDANTS) {
    throw new LastingFault(`${path} has ${items.length} items, and the limit is 10,000`);
  }
  return items;
}

function asInput(value: Json = {}): JsonObject {
  if (isJsonObject(value)) {
    return value;
  }
  return Array.isArray(value) ? { items: value } : { item: value };
}
