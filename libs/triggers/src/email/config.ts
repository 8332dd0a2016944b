import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { allowedSendersSchema } from '#mail/threads/allowed-senders';
import { commonConfig } from '../admission.js';
import { emailGuide } from '../guides.js';

export const emailConfigSchema = z.strictObject({
  ...commonConfig,
  allowed_senders: allowedSendersSchema.optional(),
  runs_per_sender_per_hour: z.int().min(1).max(1_000_000).default(100),
});
export type EmailConfig = z.infer<typeof emailConfigSchema>;

export const emailTrigger: Kind = {
  schema: emailConfigSchema,
  guide: emailGuide,
  guardKeys: ['allowed_senders'],
};
