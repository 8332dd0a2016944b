import { z } from 'zod';
import { parsedArtifactSchema } from '#artifacts/parsed';
import { jsonSchema } from '#machine/json';
import { idSchema, instantSchema } from '#platform/paging';

const MAX_MESSAGE_CHARACTERS = 100_000;

export const newMessageSchema = z.strictObject({
  message: z.string().trim().min(1).max(MAX_MESSAGE_CHARACTERS),
});

export const firstMessageSchema = newMessageSchema.extend({
  chat_id: idSchema.nullish().describe('Goes on with this chat, in place of starting one'),
});

export const skillSchema = z
  .object({
    installation_id: idSchema,
    slug: z.string(),
    name: z.string(),
    description: z.string().nullable(),
    plugin_name: z.string(),
    environment: z.string(),
  })
  .meta({ id: 'Skill' });
export type SkillView = z.infer<typeof skillSchema>;

export const skillListSchema = z.object({
  items: z.array(skillSchema),
  next_cursor: z.string().nullable(),
  has_model: z.boolean(),
});
export type SkillList = z.infer<typeof skillListSchema>;

const toolCallSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    arguments: jsonSchema,
    round: z.int().describe('Calls that the model made at once share it'),
    status: z.enum(['running', 'done', 'failed', 'refused']),
    result: jsonSchema,
    cut: z.boolean().describe('The result is only the beginning of its JSON, as text'),
    error: z.string().nullable(),
  })
  .meta({ id: 'ChatToolCall' });
export type ChatToolCall = z.infer<typeof toolCallSchema>;

const artifactSchema = z
  .object({
    id: idSchema,
    name: z.string(),
    type: z.string(),
    blueprint: z.string().nullable(),
    content: jsonSchema,
    valid: z.boolean(),
    problems: z.array(z.string()),
    ...parsedArtifactSchema.shape,
  })
  .meta({ id: 'ChatArtifact' });
export type ChatArtifact = z.infer<typeof artifactSchema>;

const textPart = z.object({ type: z.literal('text'), text: z.string() });
const toolCallPart = z.object({ type: z.literal('tool_call'), tool_call: toolCallSchema });
const artifactPart = z.object({ type: z.literal('artifact'), artifact: artifactSchema });

/** Answers are stored in this shape, so a field may be added but never changed. */
const partSchema = z
  .discriminatedUnion('type', [textPart, toolCallPart, artifactPart])
  .meta({ id: 'ChatPart' });
export type Part = z.infer<typeof partSchema>;

export const turnSchema = z
  .object({
    id: idSchema,
    message: z.string(),
    status: z.enum(['answering', 'answered', 'stopped', 'failed']),
    reply: z.string().describe("The answer's text, or its error if it failed without any"),
    parts: z.array(partSchema),
    error: z.string().nullable(),
    truncated: z.boolean().describe("The model's token limit cut the answer off"),
    shortened: z.boolean().describe('The model was not shown all of the conversation'),
    created_at: instantSchema,
  })
  .meta({ id: 'ChatTurn' });
export type Turn = z.infer<typeof turnSchema>;

export const chatSchema = z
  .object({
    id: idSchema,
    installation_id: idSchema,
    skill: z.string(),
    skill_name: z.string(),
    title: z.string(),
    created_at: instantSchema,
    updated_at: instantSchema,
  })
  .meta({ id: 'Chat' });
export type Chat = z.infer<typeof chatSchema>;

export const chatWithTurnsSchema = z
  .object({
    ...chatSchema.shape,
    closed: z.string().nullable().describe('Why it takes no more messages'),
    turns: z.array(turnSchema).describe('The latest, oldest first'),
    next_cursor: z.string().nullable().describe('Gives the turns before these'),
  })
  .meta({ id: 'ChatWithTurns' });
export type ChatWithTurns = z.infer<typeof chatWithTurnsSchema>;

export const replySchema = z
  .object({ ...turnSchema.shape, id: idSchema.describe("The chat's"), turn_id: idSchema })
  .meta({ id: 'ChatReply' });
export type Reply = z.infer<typeof replySchema>;

/** `index` is a place in the answer's parts. */
export type ChatEvent =
  | { type: 'started' | 'done'; chat_id: string; turn: Turn }
  | (Part & { index: number })
  | { type: 'rewind'; index: number }
  | { type: 'writing'; name: string };
