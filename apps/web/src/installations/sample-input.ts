import type { Schemas } from '../api/client.js';
import { sampleOf } from '../start/input-schema.js';

export const SAMPLE_MAIL = {
  from: 'someone@example.com',
  subject: 'Test',
  body: 'This is a test.',
};

export function sampleInput({ input_schema, trigger_types }: Schemas['Automation']): unknown {
  if (input_schema) {
    return sampleOf({ type: 'object', ...input_schema });
  }
  return trigger_types.includes('inbound_email') ? SAMPLE_MAIL : {};
}
