import { z } from 'zod';
import type { NewArtifact } from '#artifacts/artifacts';
import { checkArtifact } from '#artifacts/check';
import type { Blueprint } from '#bundles/bundle';
import type { Question } from '#decisions/decisions';
import { fieldsFromSchema } from '#decisions/model-form';
import { toJsonSchema } from '#machine/data-schema';
import { asText, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { pickPaths } from '#machine/paths';
import { templateSchema } from '#machine/templates/schema';
import { checkEvidence, type Evidence } from '#models/evidence/check';
import type { Quotes } from '#models/evidence/quotes';
import { evidenceSources } from '#models/evidence/sources';
import type { ArtifactTag } from '#models/reply/artifact-tag';
import { warningEvents } from '#runs/history';
import type { Run } from '#runs/run';
import { type Action, type Place, writeOutput } from './action.js';
import { commonConfig, evidenceKey, outputSchemaSchema, pathSchema } from './config.js';
import { answeredEvent, consult, modelFor, withBlueprint } from './consult.js';
import { assessGuide } from './guides/asking.js';
import { keepArtifacts } from './keep-artifacts.js';
import { type ModelInput, promptEscaper, splitByTrust } from './model-input.js';

const DEFAULT_QUESTION = 'Analyze the following context and respond with JSON.';

const schema = z
  .strictObject({
    ...commonConfig,
    system_prompt: templateSchema.optional(),
    prompt: templateSchema.optional(),
    user_prompt: templateSchema.default(DEFAULT_QUESTION),
    output_schema: outputSchemaSchema.optional(),
    input_keys: z.array(pathSchema).optional(),
    untrusted_keys: z.array(pathSchema).default([]),
    blueprints: z.array(z.string()).optional(),
    model: templateSchema.optional(),
    tools: z.array(z.string()).max(50).default([]),
    /** `true`, or the fields that need it. */
    evidence: z.union([z.boolean(), z.array(pathSchema).min(1)]).default(false),
  })
  .refine(({ system_prompt, prompt }) => (system_prompt ?? prompt) !== undefined, {
    path: ['system_prompt'],
    error: '"system_prompt" is required',
  })
  .refine(({ evidence, output_key }) => !evidence || output_key !== undefined, {
    path: ['evidence'],
    error: 'evidence is stored beside the answer, so it needs an "output_key"',
  });
type Config = z.infer<typeof schema>;

interface Input extends ModelInput {
  instructions: string;
  question: string;
  schema: JsonObject | undefined;
  blueprints: Blueprint[];
  /** Those that the step names, which give their default content if the model leaves them out. */
  expected: Blueprint[];
  model: string | undefined;
  tools: string[];
  evidence: { fields: string[] | undefined; inputs: JsonObject } | undefined;
  /** What the admins are asked where no model is set. */
  form: Question;
}

const UNVERIFIED: Evidence = { verified: false, fields: {} };

/** Has a model read the context, and stores its answer and its artifacts. */
export const aiAssess: Action<Config, Input> = {
  schema,
  guide: assessGuide,
  pace: 'long',
  repeatable: true,

  describe: ({ blueprints, tools, model, output_schema, output_key }) => ({
    blueprints,
    tools,
    models: model ? [model] : [],
    warnings:
      output_schema && !output_key ? ['with no "output_key", the answer is not stored'] : [],
  }),

  untrustedPaths: ({ evidence, output_key = '' }) => (evidence ? [evidenceKey(output_key)] : []),

  render(config, place) {
    const { renderer, context, automation, bundle } = place;
    const untrustedPaths = [...place.untrustedPaths, ...config.untrusted_keys];
    const escaper = promptEscaper(renderer.variables, untrustedPaths);
    const shown = config.input_keys ? pickPaths(context, config.input_keys) : context;
    const answerSchema = config.output_schema && toJsonSchema(config.output_schema);
    const prompts = [automation.system_prompt, config.system_prompt, config.prompt].filter(
      (prompt) => prompt !== undefined,
    );
    const named = bundle.blueprints.filter(({ slug }) => config.blueprints?.includes(slug));
    return {
      instructions: prompts.map((prompt) => renderer.text(prompt, escaper)).join('\n\n'),
      question: renderer.text(config.user_prompt, escaper),
      ...splitByTrust(shown, untrustedPaths),
      schema: answerSchema,
      blueprints: config.blueprints ? named : bundle.blueprints,
      expected: named,
      model: config.model && renderer.text(config.model).trim(),
      tools: config.tools,
      evidence: config.evidence
        ? {
            fields: config.evidence === true ? undefined : config.evidence,
            inputs: pickPaths(context, place.sourcePaths),
          }
        : undefined,
      form: formFor(prompts, shown, answerSchema, place),
    };
  },

  // What a person entered in the model's place has no quotations, and so is unverified.
  writes({ output_key: key, evidence }, result) {
    const found = result.kind === 'done' ? (result.evidence ?? UNVERIFIED) : undefined;
    return [
      ...writeOutput(key, result),
      ...(evidence && key ? [{ path: evidenceKey(key), value: found }] : []),
    ];
  },

  async perform(input, needs, step) {
    const { run } = step;
    const model = await modelFor(input.model, needs, step);
    if (!model) {
      return async (tx) => ({
        result: { kind: 'wait', for: 'decision' },
        history: [
          ...(await keepArtifacts(tx, run.id, artifactsFrom([], input.expected, run))),
          ...(await needs.decisions.open(tx, run, input.form)),
        ],
      });
    }

    const { assessment, warnings } = await consult(model, input, needs, step);
    const { output, quotes, artifacts } = assessment;
    const evidence = input.evidence && evidenceFor(output, quotes, input.evidence, run.attachments);
    return async (tx) => ({
      result: { kind: 'done', output, evidence },
      history: [
        answeredEvent(assessment, evidence),
        ...warningEvents(warnings),
        ...(await keepArtifacts(tx, run.id, artifactsFrom(artifacts, input.expected, run))),
      ],
    });
  },
};

export function evidenceFor(
  output: Json,
  quotes: Quotes,
  { fields, inputs }: NonNullable<Input['evidence']>,
  attachments: JsonObject[],
): Evidence {
  const claimed = fields && isJsonObject(output) ? pickPaths(output, fields) : output;
  return checkEvidence(claimed, quotes, evidenceSources(inputs, attachments));
}

function artifactsFrom(tags: ArtifactTag[], expected: Blueprint[], run: Run): NewArtifact[] {
  const { blueprints } = run.installed.bundle;
  const made = tags.map((tag) => withBlueprint(tag, expected));
  const defaults = expected
    .filter(
      ({ slug, default_content }) =>
        default_content !== undefined && !made.some(({ blueprint }) => blueprint === slug),
    )
    .map(({ name, slug, artifact_type: type, default_content }) => ({
      name,
      type,
      blueprint: slug,
      content: asText(default_content),
    }));
  return [...made, ...defaults].map((draft) => ({ ...draft, ...checkArtifact(draft, blueprints) }));
}

function formFor(
  prompts: string[],
  shown: JsonObject,
  answerSchema: JsonObject | undefined,
  { renderer, automation, conditionTimeoutMs }: Place,
): Question {
  const intro = 'No model is set up, so a person answers in its place. Its instructions are:';
  return {
    kind: 'model_form',
    title: `${automation.name}: fill in the details of ${renderer.text('{{run.reference}}')}`,
    description: [intro, ...prompts.map((prompt) => renderer.text(prompt))].join('\n\n'),
    options: [{ key: 'submit', label: 'Submit', requires_input: false }],
    fields: fieldsFromSchema(answerSchema),
    answerSchema,
    priority: automation.priority,
    excluded: [],
    context: shown,
    timeoutMs: conditionTimeoutMs,
  };
}
