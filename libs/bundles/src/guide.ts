import { z } from 'zod';
import { jsonObjectSchema, type JsonObject } from '#machine/json';

/** The things of a bundle or a company that a field may name. */
export const NAME_KINDS = [
  'role',
  'person',
  'model',
  'connector',
  'tool',
  'email_template',
  'blueprint',
  'automation',
  'outcome',
] as const;

/** `prose` is a template of several lines, and `plain` a text in which no placeholder works. */
const TEXT_KINDS = ['template', 'prose', 'plain', 'code', 'path', 'expression'] as const;

const fieldGuideSchema = z
  .object({
    label: z.string().optional(),
    help: z.string().optional(),
    /** What a text in it is, and so what to suggest. Default: a template. */
    input: z.enum([...TEXT_KINDS, ...NAME_KINDS]).optional(),
    /** An input that is easier than typing the text. */
    picker: z.enum(['duration', 'cron', 'timezone', 'option_key']).optional(),
    /** The unit of a duration that is a bare number, if that is not hours. */
    bare_unit: z.string().optional(),
    /** Whether `secrets.NAME` works in it. It is set from the `secretKeys` of its kind. */
    takes_secrets: z.boolean().optional(),
    suggestions: z.array(z.string()).optional(),
    /** Words for the values of a choice. */
    choices: z.record(z.string(), z.string()).optional(),
    /** What one item of a list is called. */
    item: z.string().optional(),
  })
  .meta({ id: 'FieldGuide' });

export type FieldGuide = z.infer<typeof fieldGuideSchema>;

const SHAPES = [
  'box',
  'diamond',
  'hexagon',
  'envelope',
  'flag',
  'slant',
  'delay',
  'cylinder',
  'cut',
  'page',
  'bars',
  'stack',
] as const;

export const guideViewSchema = z
  .object({
    title: z.string(),
    summary: z.string().optional(),
    shape: z.enum(SHAPES).optional(),
    /** Shown at once and in this order. `a.b` is the field `b` of `a`, or of its items. */
    fields: z.record(z.string(), fieldGuideSchema).optional(),
    /** Folded away, as is every field of the schema that neither names. */
    more: z.record(z.string(), fieldGuideSchema).optional(),
    /** Second spellings, each with the key that it stands for. */
    aliases: z.record(z.string(), z.string()).optional(),
    /** What a new one begins with. */
    starter: jsonObjectSchema.optional(),
    /** The type of the condition for its first way out, if that is not `automatic`. */
    exit: z.string().optional(),
    /** The field that lists the options among which a person chooses. Each gets a way out. */
    options_field: z.string().optional(),
  })
  .meta({ id: 'Guide' });

export type GuideView = z.infer<typeof guideViewSchema>;

/** The words and hints with which the canvas shows a schema. Without one it shows the keys. */
export interface Guide extends GuideView {
  /** The paths that it puts in the context. The config is being edited, so it may be invalid. */
  gives?(config: JsonObject): string[];
}
