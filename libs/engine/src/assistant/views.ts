import { z } from 'zod';
import { idSchema, instantSchema } from '#platform/paging';
import { filePathSchema } from '../drafts/views.js';

export const wishSchema = z.string().trim().min(1).max(10_000);

export const newRequestSchema = z.strictObject({
  message: wishSchema,
  open_file: filePathSchema.optional().describe('The file that "this" means'),
});

export type NewRequest = z.infer<typeof newRequestSchema>;

export const assistantRequestSchema = z
  .object({
    id: idSchema,
    draft_id: idSchema,
    asked_by: z.string(),
    message: z.string(),
    status: z
      .enum(['working', 'staged', 'unfinished', 'answered', 'failed', 'cancelled'])
      .describe(
        '`unfinished` is staged with faults that it could not mend; `answered` changed nothing',
      ),
    rounds: z
      .array(z.object({ problems: z.array(z.string()) }))
      .describe('What was found in each try'),
    reply: z.string().nullable(),
    changed_files: z.array(z.string()),
    copy_id: idSchema
      .nullable()
      .describe('The draft with the result, if this one was changed meanwhile'),
    created_at: instantSchema,
  })
  .meta({ id: 'AssistantRequest' });

export type AssistantRequest = z.infer<typeof assistantRequestSchema>;

export const requestInFullSchema = assistantRequestSchema.extend({
  previous_files: z
    .record(z.string(), z.string().nullable())
    .describe('The changed files as they were. Null for one that is new.'),
});

export type RequestInFull = z.infer<typeof requestInFullSchema>;

export type Round = AssistantRequest['rounds'][number];
