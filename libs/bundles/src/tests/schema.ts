import { z } from 'zod';
import { asInstant } from '#machine/conditions/ordering';
import { jsonObjectSchema, jsonSchema } from '#machine/json';

export const ANSWER_KEYS = [
  'error',
  'timeout',
  'bounced',
  'outcome',
  'reply',
  'route',
  'output',
] as const;
export type AnswerKey = (typeof ANSWER_KEYS)[number];

/** Any value but `false` means that it happened, so that `"48h"` or a reason can stand there. */
const happenedSchema = jsonSchema.transform((value) => (value === false ? undefined : true));

const errorSchema = z.union([
  z.string(),
  z.boolean().transform((failed) => (failed ? 'the test gives an error' : undefined)),
  z
    .looseObject({ message: z.string().default('the test gives an error') })
    .transform(({ message }) => message),
]);

const answerSchema = z.preprocess(
  (answer) => (typeof answer === 'string' ? { outcome: answer } : answer),
  z
    .strictObject({
      description: z.string().optional(),
      output: jsonSchema.optional(),
      evidence: z.union([z.boolean(), z.record(z.string(), z.string())]).optional(),
      outcome: z.string().optional(),
      note: z.string().optional(),
      fields: jsonObjectSchema.optional(),
      by: z.string().optional(),
      reply: z.union([z.string().transform((body) => ({ body })), jsonObjectSchema]).optional(),
      route: z.string().optional(),
      timeout: happenedSchema.optional(),
      bounced: happenedSchema.optional(),
      error: errorSchema.optional(),
    })
    .refine(
      (answer) => ANSWER_KEYS.some((key) => answer[key] !== undefined),
      `an answer needs one of ${ANSWER_KEYS.map((key) => `"${key}"`).join(', ')}`,
    ),
);
export type GivenAnswer = z.infer<typeof answerSchema>;

const textsSchema = z.union([z.string().transform((text) => [text]), z.array(z.string())]);

const sentSchema = z.preprocess(
  (sent) => (typeof sent === 'string' ? { contains: sent } : sent),
  z.strictObject({
    state: z.string().optional(),
    type: z.string().optional(),
    kind: z.string().optional(),
    channel: z.string().optional(),
    to: textsSchema.optional(),
    role: z.string().optional(),
    to_role: z.string().optional(),
    cc: textsSchema.optional(),
    subject: textsSchema.optional(),
    title: textsSchema.optional(),
    subject_contains: textsSchema.optional(),
    body: jsonSchema.optional(),
    text: textsSchema.optional(),
    body_contains: textsSchema.optional(),
    contains: textsSchema.optional(),
    attach: textsSchema.optional(),
    method: z.string().optional(),
    url: z.string().optional(),
    headers: z.record(z.string(), z.string()).optional(),
    json: jsonSchema.optional(),
    automation: z.string().optional(),
  }),
);
export type ExpectedSent = z.infer<typeof sentSchema>;

const expectationsSchema = z.strictObject({
  path: z.array(z.string()).optional(),
  status: z
    .enum(['completed', 'failed', 'paused_for_decision', 'paused_for_input', 'running'])
    .optional(),
  state: z.string().optional(),
  context: jsonObjectSchema.optional(),
  result: jsonSchema.optional(),
  error: z.union([z.string(), z.boolean(), z.null()]).optional(),
  sent: z.preprocess((sent) => [sent].flat(), z.array(sentSchema)).optional(),
});
export type Expectations = z.infer<typeof expectationsSchema>;

export const offlineTestSchema = z.strictObject({
  name: z.string().optional(),
  description: z.string().optional(),
  automation: z.string().optional(),
  trigger_data: jsonObjectSchema.default({}),
  settings: jsonObjectSchema.default({}),
  /** Taken so that an installation's request can be pasted in. The values are never used. */
  secrets: jsonObjectSchema.optional(),
  role_addresses: z.record(z.string(), textsSchema).default({}),
  store: jsonObjectSchema.default({}),
  started_by: z.string().nullish(),
  environment: z.string().optional(),
  now: z
    .string()
    .refine((text) => asInstant(text) !== undefined, 'expected a time such as 2027-03-04T09:30:00Z')
    .optional(),
  given: z.record(z.string(), z.union([z.array(answerSchema), answerSchema])).default({}),
  expect: expectationsSchema.default({}),
});
export type OfflineTest = z.infer<typeof offlineTestSchema>;
