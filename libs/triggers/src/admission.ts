import { z } from 'zod';
import { holds } from '#machine/conditions/evaluate';
import { Undecidable } from '#machine/conditions/ordering';
import { filterSchema } from '#machine/conditions/schema';
import { checkData, dataSchemaProblem, toJsonSchema } from '#machine/data-schema';
import { isJsonObject, type JsonObject, jsonObjectSchema } from '#machine/json';
import { variablesOf } from '#machine/scope';
import { TemplateError } from '#machine/templates/parser';
import { hasMarkup, Renderer } from '#machine/templates/renderer';
import { templateSchema } from '#machine/templates/schema';
import { wholeText } from '#machine/templates/whole-text';
import type { FieldError } from '#platform/errors';
import { whyClosed } from '#plugins/closed';
import type { Installed } from '#plugins/installed';

export const rateLimitSchema = z.int().min(1).max(1_000_000_000).default(60);

/** What any `trigger_config` takes. */
export const commonConfig = {
  conditions: z.array(filterSchema).max(100).default([]),
  input_schema: jsonObjectSchema
    .superRefine((schema, context) => {
      const problem = dataSchemaProblem(toJsonSchema(schema));
      if (problem) {
        context.addIssue({ code: 'custom', message: problem });
      }
    })
    .optional(),
  dedupe_key: templateSchema
    .refine(
      hasMarkup,
      'expected a placeholder such as {{trigger_data.id}}: a fixed key would make every input a repeat',
    )
    .optional(),
  resume_key: templateSchema.min(1).optional(),
};
export type CommonConfig = z.infer<z.ZodObject<typeof commonConfig>>;

export interface Admitted<Config = CommonConfig> {
  kind: 'admitted';
  /** The trigger that admitted it. */
  config: Config;
  repeatKeys: string[];
  /** Set if the input is a signal to a waiting run, and starts none. */
  resumeKey: string | undefined;
}

export type Admission<Config = CommonConfig> =
  Admitted<Config> | { kind: 'filtered' } | { kind: 'invalid'; errors: FieldError[] };

/** Applies a trigger's `conditions`, `input_schema`, `dedupe_key` and `resume_key` to an input. */
export function admit<Config extends CommonConfig>(
  installed: Installed,
  config: Config,
  data: JsonObject,
): Admission<Config> {
  const variables = triggerVariables(installed, data);
  try {
    if (!config.conditions.every((condition) => holds(condition, variables))) {
      return { kind: 'filtered' };
    }
    const errors = schemaErrors(config.input_schema, data);
    if (errors.length > 0) {
      return { kind: 'invalid', errors };
    }
    const [dedupeKey, resumeKey] = [config.dedupe_key, config.resume_key].map((template) =>
      wholeText(template ?? '', new Renderer(variables)),
    );
    if (config.resume_key && resumeKey === undefined) {
      const message = `a value is missing for the resume_key ${config.resume_key}`;
      return { kind: 'invalid', errors: [{ path: '', message }] };
    }
    const repeatKeys = dedupeKey === undefined ? [] : [`dedupe_key:${dedupeKey}`];
    return { kind: 'admitted', config, repeatKeys, resumeKey };
  } catch (error) {
    if (error instanceof Undecidable || error instanceof TemplateError) {
      return { kind: 'invalid', errors: [{ path: '', message: error.message }] };
    }
    throw error;
  }
}

/** The first trigger that admits it wins. If none does, the first that refuses it says why. */
export function admitByAny<Config extends CommonConfig>(
  installed: Installed,
  configs: Config[],
  data: JsonObject,
): Admission<Config> {
  const admissions = configs.map((config) => admit(installed, config, data));
  return (
    admissions.find(({ kind }) => kind === 'admitted') ??
    admissions.find(({ kind }) => kind === 'invalid') ?? { kind: 'filtered' }
  );
}

/** A pause stops new runs only: a trigger that resumes waiting ones goes on working. */
export function isOpen(installed: Installed, config: CommonConfig): boolean {
  return whyClosed(installed) === undefined || config.resume_key !== undefined;
}

/** Paths are relative to the input, and may also be spelled from `trigger_data`. */
export function triggerVariables(installed: Installed, data: JsonObject): JsonObject {
  return variablesOf(
    { ...data, trigger_data: data },
    {
      settings: installed.settings,
      run: {},
      company: { name: installed.companyName },
      now: new Date().toISOString(),
    },
  );
}

/** The configs of an automation's triggers of one type. */
export function configsOf<Config>(
  installed: Installed,
  type: string,
  schema: z.ZodType<Config>,
): Config[] {
  return installed.automation.triggers
    .filter((trigger) => trigger.trigger_type === type)
    .map((trigger) => schema.parse(trigger.trigger_config));
}

export function schemaErrors(inputSchema: JsonObject | undefined, data: JsonObject): FieldError[] {
  if (!inputSchema) {
    return [];
  }
  const schema = toJsonSchema(inputSchema);
  // The engine adds these, so a schema that forbids other keys must not trip over them.
  const isNamed = (key: string): boolean =>
    isJsonObject(schema.properties) && key in schema.properties;
  const checked = Object.entries(data).filter(
    ([key]) => !['source', 'attachments'].includes(key) || isNamed(key),
  );
  return checkData(schema, Object.fromEntries(checked), { coerce: true }).errors;
}
