import { evidenceFor } from '#actions/ai-assess';
import type { Json, JsonObject } from '#machine/json';
import { assess } from '#models/assess';
import type { MeteredModel } from '#models/company/models';
import type { Inputs } from '../offline/world.js';

/** Asks the model as a step would, but with no tools, which may write, and no pictures. */
export async function assessAfresh(
  model: MeteredModel,
  input: Inputs['ai_assess'],
  attachments: JsonObject[],
  signal?: AbortSignal,
): Promise<{ kind: 'done'; output: Json; evidence?: Json }> {
  const { output, quotes } = await assess(model, {
    ...input,
    tools: [],
    maxInputTokens: model.settings.maxInputTokens,
    wantsEvidence: input.evidence !== undefined,
    artifactProblems: () => [],
    signal,
  });
  return {
    kind: 'done',
    output,
    evidence: input.evidence && evidenceFor(output, quotes, input.evidence, attachments),
  };
}
