import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { hasMarkup } from '#machine/templates/renderer';
import { templateSchema } from '#machine/templates/schema';
import { rangeOf } from '#platform/http/ip-ranges';
import { listOf } from '#platform/setting-kinds';
import { commonConfig, rateLimitSchema } from '../admission.js';
import { webhookGuide } from '../guides.js';
import { SIGNATURE_SCHEMES } from './signatures.js';

const rangesSchema = z.preprocess(
  (value) => (typeof value === 'string' ? [value] : value),
  z
    .array(
      templateSchema.refine(
        (entry) => hasMarkup(entry) || listOf(entry).every((one) => rangeOf(one) !== undefined),
        'expected an IP address or a CIDR range such as 203.0.113.0/24',
      ),
    )
    .min(1, 'an empty list admits nobody: name an address, or remove it')
    .max(1000),
);

export const webhookConfigSchema = z
  .strictObject({
    ...commonConfig,
    webhook_secret: templateSchema.optional(),
    signature: z.enum(SIGNATURE_SCHEMES).optional(),
    bearer_token: templateSchema.optional(),
    allowed_ips: rangesSchema.optional(),
    rate_limit_per_minute: rateLimitSchema,
    injection_scan: z.enum(['reject', 'flag', 'off']).default('reject'),
  })
  .refine(
    ({ signature = 'default', webhook_secret }) =>
      signature === 'default' || webhook_secret !== undefined,
    {
      path: ['signature'],
      error: 'a signature needs a "webhook_secret" to be checked against',
    },
  );

export type WebhookConfig = z.infer<typeof webhookConfigSchema>;

export const webhookTrigger: Kind<WebhookConfig> = {
  schema: webhookConfigSchema,
  guide: webhookGuide,
  secretKeys: ['webhook_secret', 'bearer_token'],
  guardKeys: ['webhook_secret', 'bearer_token', 'allowed_ips'],
};
