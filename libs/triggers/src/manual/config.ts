import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { commonConfig } from '../admission.js';
import { manualGuide } from '../guides.js';

export const manualConfigSchema = z.strictObject({
  ...commonConfig,
  resume_key: z
    .never('a start by hand answers with a new run, so it cannot resume one: send a signal instead')
    .optional(),
});

export const manualTrigger: Kind = { schema: manualConfigSchema, guide: manualGuide };
