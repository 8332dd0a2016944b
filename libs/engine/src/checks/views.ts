import { z } from 'zod';
import { jsonObjectSchema, jsonSchema } from '#machine/json';
import { problemSchema } from '#plugins/plugin-views';

const textsSchema = z.array(z.string());

const outlineSchema = z
  .object({
    file: z.string(),
    slug: z.string(),
    /** The paths that are known in every state. */
    paths: textsSchema,
    states: z.array(z.object({ name: z.string(), gives: textsSchema })),
    /** Each condition of a transition, as JSON, with its few words. */
    labels: z.array(z.object({ condition: z.string(), label: z.string() })),
    /** When its `cron` schedules would fire next. */
    next_runs: textsSchema,
    /** The keys of its input that are texts, however much like a number they look. */
    text_inputs: textsSchema,
  })
  .meta({ id: 'Outline' });

export type Outline = z.infer<typeof outlineSchema>;

const testSchema = z.object({
  file: z.string(),
  name: z.string(),
  automation: z.string().nullable(),
  passed: z.boolean(),
  failures: z.array(problemSchema),
});

export const inspectionSchema = z.object({
  valid: z.boolean(),
  errors: z.array(problemSchema),
  warnings: z.array(problemSchema),
  /** None runs while the bundle has errors. */
  tests: z.array(testSchema),
  untaken: z.array(
    z.object({
      automation: z.string(),
      from_state: z.string(),
      to_state: z.string(),
      condition: z.string(),
    }),
  ),
  outlines: z.array(outlineSchema),
  /** The slugs of the bundle's parts, by the kind of field that names them. */
  names: z.record(z.string(), textsSchema),
});

export type Inspection = z.infer<typeof inspectionSchema>;

export const fileChangeSchema = z
  .object({
    path: z.string(),
    change: z.enum(['added', 'removed', 'changed', 'rearranged']),
    /** For an automation or the settings: what changes, in words. */
    points: z.array(z.object({ text: z.string(), concerns_decision: z.boolean() })),
    /** Laid out alike, and without positions. Null for a picture or a very long file. */
    before: z.string().nullable(),
    after: z.string().nullable(),
  })
  .meta({ id: 'FileChange' });

export type FileChange = z.infer<typeof fileChangeSchema>;

const choiceSchema = z.object({
  label: z.string(),
  /** What goes into the test's `given`. */
  answer: jsonObjectSchema,
  /** Whether the answer takes the question's `output`, `reply` or `fields`. */
  takes: z.enum(['output', 'reply', 'fields']).nullable(),
});

export type Choice = z.infer<typeof choiceSchema>;

const questionSchema = z
  .object({
    state: z.string(),
    type: z.string(),
    title: z.string(),
    text: z.string(),
    /** The JSON Schema of what a choice takes, and a value to begin with. */
    schema: jsonObjectSchema.nullable(),
    start: jsonSchema.optional(),
    choices: z.array(choiceSchema),
  })
  .meta({ id: 'WalkQuestion' });

export type Question = z.infer<typeof questionSchema>;

export const walkSchema = z
  .object({
    status: z.string(),
    state: z.string(),
    path: textsSchema,
    /** Indexes into the automation's `transitions`. */
    transitions: z.array(z.int()),
    context: jsonObjectSchema,
    result: jsonSchema,
    error: z.string().nullable(),
    question: questionSchema.nullable(),
    sent: z.array(z.object({ state: z.string(), title: z.string(), text: z.string() })),
    warnings: textsSchema,
    /** The walk so far as an offline test, which passes. */
    test: jsonObjectSchema,
  })
  .meta({ id: 'Walk' });

export type Walk = z.infer<typeof walkSchema>;
