import { z } from 'zod';
import { jsonObjectSchema } from '#machine/json';
import { idSchema, instantSchema } from '#platform/paging';
import { RUN_STATUSES } from '#runs/run';

export const newBacktestSchema = z.strictObject({
  revision: z.int32().min(1),
  /** The latest this many runs. */
  limit: z.int().min(1).max(100_000).default(10_000),
  /** Tried in place of the installation's own. */
  settings: jsonObjectSchema.default({}),
  /** Asks the model afresh where a step has changed. This uses tokens. */
  call_model: z.boolean().default(false),
});

export type NewBacktest = z.infer<typeof newBacktestSchema>;

const endingSchema = z.object({
  status: z.enum([...RUN_STATUSES, 'would_ask', 'removed']),
  state: z.string().nullable(),
  path: z.array(z.string()),
  /** What people decided on the way. */
  decisions: z.array(z.object({ state: z.string(), outcome: z.string(), by: z.string() })),
  /** The type of the action for which no answer was recorded. */
  would_ask: z.string().nullable(),
  error: z.string().nullable(),
});

export type RunEnding = z.infer<typeof endingSchema>;

const itemSchema = z.object({
  run_id: idSchema,
  reference: z.string(),
  /** A person was asked, and now it would take another way with no person asked in their place. */
  skips_person: z.boolean(),
  new_calls: z
    .array(z.string())
    .optional()
    .describe('The states in which it would make a call that it did not make'),
  before: endingSchema,
  after: endingSchema,
});

export type BacktestItem = z.infer<typeof itemSchema>;

/** How often the model's value was the one that a reviewer confirmed or put in. */
const fieldScoreSchema = z.object({
  path: z.string(),
  compared: z.int(),
  right_before: z.int(),
  right_after: z.int(),
});

export type FieldScore = z.infer<typeof fieldScoreSchema>;

export const backtestSchema = z
  .object({
    id: idSchema,
    installation_id: idSchema,
    revision: z.int().nullable().describe('Null only in the backtest of a draft'),
    status: z.enum(['running', 'completed', 'failed']),
    error: z.string().nullable(),
    total: z.int(),
    done: z.int(),
    changed: z.int(),
    skipping_person: z.int(),
    unasked: z
      .int()
      .describe('Runs that would end as they did, but without a decision that a person took'),
    calling: z.int().describe('Changed runs that would make a call that they did not make'),
    removed: z.int().describe('Changed runs whose automation is gone, and which were not replayed'),
    field_scores: z.array(fieldScoreSchema),
    /** The runs that would end differently, first those that skip a person. */
    items: z.array(itemSchema),
    next_cursor: z.string().nullable(),
    created_at: instantSchema,
  })
  .meta({ id: 'Backtest' });

export type Backtest = z.infer<typeof backtestSchema>;

export const runAsTestQuerySchema = z.object({
  for_draft: z
    .stringbool()
    .default(false)
    .describe("Leaves out what a draft may change: the settings' defaults, and what scripts gave"),
});

export const backtestQuerySchema = z.object({
  limit: z.coerce.number().int().min(0).max(10_000).default(1000),
  cursor: z.coerce.number().int().min(0).max(100_000).default(0),
});

export type BacktestQuery = z.infer<typeof backtestQuerySchema>;
