import { z } from 'zod';
import { isIgnored } from '#bundles/files/collector';
import { leadsFromRoot } from '#bundles/files/texts';
import { guideViewSchema } from '#bundles/guide';
import { MAX_ENTRIES } from '#bundles/limits';
import { nameSchema } from '#bundles/parts/fields';
import { offlineTestSchema } from '#bundles/tests/schema';
import { jsonObjectSchema, jsonSchema } from '#machine/json';
import { idSchema, instantSchema, pageQuerySchema } from '#platform/paging';
import { newBacktestSchema } from '../backtests/views.js';
import { fileChangeSchema, inspectionSchema } from '../checks/views.js';

const PATH_HINT = 'a path leads from the root of the bundle, as "automations/a.json"';

export const filePathSchema = z
  .string()
  .normalize('NFC')
  .max(500)
  .refine(
    (path) => leadsFromRoot(path) && !path.split('/').some(isIgnored) && !/\p{Cc}/u.test(path),
    PATH_HINT,
  );

const changesSchema = z
  .record(filePathSchema, z.string().nullable(), {
    error: ({ code }) => (code === 'invalid_key' ? PATH_HINT : undefined),
  })
  .refine((files) => Object.keys(files).length <= MAX_ENTRIES, `at most ${MAX_ENTRIES} files`)
  .describe('The new text of each .json or .md file, or null to remove a file');

export type Changes = z.infer<typeof changesSchema>;

const versionSchema = z.int32().min(1).describe("The draft's version as it was last read");

export const newDraftSchema = z
  .strictObject({
    name: nameSchema.optional().describe('Of a new plugin, with one empty automation'),
    plugin_id: idSchema.optional(),
    revision: z.int32().min(1).optional(),
    copy_of: idSchema.optional().describe('Another draft'),
    files: changesSchema.default({}),
  })
  .refine(({ name, plugin_id, copy_of, files }) => {
    const origins = [name, plugin_id, copy_of].filter(Boolean).length;
    return origins === 1 || (origins === 0 && Object.keys(files).length > 0);
  }, 'give one of "name", "plugin_id" and "copy_of", or only "files"');

export type NewDraft = z.infer<typeof newDraftSchema>;

export const draftChangeSchema = z.strictObject({ version: versionSchema, files: changesSchema });

export type DraftChange = z.infer<typeof draftChangeSchema>;

export const draftQuerySchema = pageQuerySchema.extend({ plugin_id: idSchema.optional() });

export type DraftQuery = z.infer<typeof draftQuerySchema>;

export const draftSummarySchema = z
  .object({
    id: idSchema,
    name: z.string(),
    version: z.int(),
    plugin_id: idSchema.nullable(),
    revision: z.int().nullable().describe('That it was opened from, or last published as'),
    is_published: z.boolean().describe('Whether it has not changed since'),
    updated_by: z.string(),
    updated_at: instantSchema,
    created_at: instantSchema,
  })
  .meta({ id: 'DraftSummary' });

export type DraftSummary = z.infer<typeof draftSummarySchema>;

export const draftSchema = draftSummarySchema
  .extend({
    files: z.record(z.string(), z.string()),
    other_files: z.array(z.string()).describe('Such as pictures. They are kept as they are.'),
  })
  .meta({ id: 'Draft' });

export type Draft = z.infer<typeof draftSchema>;

export const draftCheckSchema = inspectionSchema
  .extend({ version: z.int() })
  .meta({ id: 'DraftCheck' });

export type DraftCheck = z.infer<typeof draftCheckSchema>;

export const draftDifferenceSchema = z
  .object({
    version: z.int(),
    plugin_id: idSchema.nullable().describe("The company's plugin that it would be a revision of"),
    slug: z.string().nullable(),
    replaces: z.int().nullable().describe("That plugin's latest revision"),
    is_behind: z
      .boolean()
      .describe('That revision did not come from this draft, nor the draft from it'),
    files: z.array(fileChangeSchema),
  })
  .meta({ id: 'DraftDifference' });

export type DraftDifference = z.infer<typeof draftDifferenceSchema>;

export const publicationSchema = z.strictObject({
  version: versionSchema,
  replaces: z.int32().min(1).optional().describe('Needed only where the draft is behind'),
});

export type Publication = z.infer<typeof publicationSchema>;

export const draftBacktestSchema = newBacktestSchema
  .omit({ revision: true })
  .extend({ installation_id: idSchema });

export type DraftBacktest = z.infer<typeof draftBacktestSchema>;

/** Checked here and parsed later, since the saved test keeps it as it was written. */
const walkSchema = offlineTestSchema.extend({ follows: offlineTestSchema.shape.given });

export const walkRequestSchema = jsonObjectSchema
  .superRefine((test, context) => {
    for (const { path, message } of walkSchema.safeParse(test).error?.issues ?? []) {
      context.addIssue({ code: 'custom', path, message });
    }
  })
  .describe(
    'An offline test, with the answers so far, and in `follows` those of the run or test that it follows',
  );

export const MAX_TRIAL_RUNS = 6;

export const promptTrialRequestSchema = z.strictObject({
  automation: z.string().max(100),
  state: z.string().max(100),
  part: z
    .int()
    .min(0)
    .optional()
    .describe("In a composite. Default: the state's first model step."),
  run_ids: z.array(idSchema).min(1).max(MAX_TRIAL_RUNS),
});

export type PromptTrialRequest = z.infer<typeof promptTrialRequestSchema>;

export const promptTrialSchema = z
  .object({
    run_id: idSchema,
    reference: z.string(),
    input: jsonSchema,
    instructions: z.string().nullable(),
    before: jsonSchema.describe('What was answered in the run'),
    after: jsonSchema,
    problem: z.string().nullable().describe('Why there is no new answer'),
  })
  .meta({ id: 'PromptTrial' });

export type PromptTrial = z.infer<typeof promptTrialSchema>;

const guidesSchema = z.record(z.string(), guideViewSchema);

export const vocabularySchema = z
  .object({
    schemas: z
      .record(z.string(), jsonObjectSchema)
      .describe('The JSON Schema of each kind of file'),
    guides: z.object({
      action: guidesSchema,
      trigger: guidesSchema,
      condition: guidesSchema,
      part: guidesSchema,
    }),
    names: z
      .record(z.string(), z.array(z.string()))
      .describe("The company's roles, people and models"),
    has_model: z.boolean(),
  })
  .meta({ id: 'Vocabulary' });

export type Vocabulary = z.infer<typeof vocabularySchema>;
