import { z } from 'zod';
import { computeExpression, expressionProblem } from '#machine/conditions/expression';
import { Undecidable } from '#machine/conditions/ordering';
import { isJsonObject, isNestedTooDeep, type Json, type JsonObject } from '#machine/json';
import { pathSegments, writePath } from '#machine/paths';
import { RESERVED_NAMES } from '#machine/scope';
import { templateJsonSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { type Action, commitOf, outputOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { setGuide } from './guides/data.js';

const MAX_PATHS = 200;
const MAX_CHARACTERS = 10_000_000;

function byPath<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z.record(z.string(), value).superRefine((entries, context) => {
    const paths = Object.keys(entries);
    if (paths.length > MAX_PATHS) {
      context.addIssue({ code: 'custom', message: `it sets at most ${MAX_PATHS} paths` });
    }
    for (const path of paths.filter((one) => !isWritable(one))) {
      const message = `expected a path in the context, outside ${RESERVED_NAMES.join(', ')}`;
      context.addIssue({ code: 'custom', path: [path], message });
    }
  });
}

function isWritable(path: string): boolean {
  const segments = pathSegments(path);
  return (
    path.length <= 200 && !segments.includes('') && !RESERVED_NAMES.includes(segments[0] ?? 'run')
  );
}

const expressionSchema = z.string().superRefine((source, context) => {
  const message = expressionProblem(source, 'value');
  if (message) {
    context.addIssue({ code: 'custom', message });
  }
});

const schema = z.strictObject({
  ...commonConfig,
  values: byPath(templateJsonSchema).default({}),
  expressions: byPath(expressionSchema).default({}),
});
type Config = z.infer<typeof schema>;

/** Writes to the context: first `values`, then `expressions`, each seeing those before it. */
export const set: Action<Config, JsonObject> = {
  schema,
  guide: setGuide,
  pace: 'database',

  // Anything but a constant may be a copy of what an outsider wrote.
  untrustedPaths: ({ values, expressions, output_key }) => [
    ...Object.keys(values).filter((path) => /\{[{%]/.test(JSON.stringify(values[path]))),
    ...Object.keys(expressions),
    ...(output_key ? [output_key] : []),
  ],

  render({ values, expressions }, place) {
    let { context, renderer } = place;
    const written = new Map<string, Json>();
    const write = (path: string, value: Json): void => {
      requireStorable(path, value);
      written.set(path, value);
      context = writePath(context, path, value);
      renderer = renderer.with({ ...context, case_context: context });
    };
    for (const [path, template] of Object.entries(values)) {
      write(path, renderer.json(template));
    }
    for (const [path, source] of Object.entries(expressions)) {
      write(path, compute(path, source, renderer.variables));
    }
    return Object.fromEntries(written);
  },

  writes(config, result) {
    const output = outputOf(result);
    const written = Object.entries(isJsonObject(output) ? output : {});
    return [
      ...written.map(([path, value]) => ({ path, value })),
      ...writeOutput(config.output_key, result),
    ];
  },

  perform: (output) => commitOf({ result: { kind: 'done', output } }),
};

function compute(path: string, source: string, variables: JsonObject): Json {
  try {
    return computeExpression(source, variables);
  } catch (error) {
    throw error instanceof Undecidable ? new LastingFault(`${path}: ${error.message}`) : error;
  }
}

/** In a loop, a value that holds its own earlier self would grow without end. */
function requireStorable(path: string, value: Json): void {
  if (isNestedTooDeep(value)) {
    throw new LastingFault(`${path} would be nested deeper than 100 levels`);
  }
  if (JSON.stringify(value).length > MAX_CHARACTERS) {
    throw new LastingFault(`${path} would be longer than 10,000,000 characters`);
  }
}
