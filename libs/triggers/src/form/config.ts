import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { FIELD_TYPES } from '#decisions/decision';
import { fieldConfig, fieldListSchema, keySchema } from '#decisions/field-config';
import { templateSchema } from '#machine/templates/schema';
import { commonConfig, rateLimitSchema } from '../admission.js';
import { formGuide } from '../guides.js';

const fieldSchema = z.strictObject({
  ...fieldConfig,
  key: keySchema.refine(
    (key) => !/^(source|attachments|_.*)$/.test(key),
    'this name is reserved: choose another',
  ),
  type: z.enum([...FIELD_TYPES, 'email', 'file']).default('string'),
});

export const formConfigSchema = z.strictObject({
  ...commonConfig,
  title: templateSchema.optional(),
  description: templateSchema.default(''),
  fields: fieldListSchema(fieldSchema),
  confirmation: templateSchema.default('Thank you. We have received it.'),
  rate_limit_per_minute: rateLimitSchema,
});

export type FormConfig = z.infer<typeof formConfigSchema>;

export type FormFieldConfig = z.infer<typeof fieldSchema>;

export const formTrigger: Kind<FormConfig> = { schema: formConfigSchema, guide: formGuide };
