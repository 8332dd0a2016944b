import { z } from 'zod';
import { checkArtifact } from '#artifacts/check';
import { describeShape } from '#artifacts/shapes';
import { ARTIFACT_TYPES, type Blueprint } from '#bundles/bundle';
import { withoutBlanks } from '#data-tools/arguments';
import type { ToolUse } from '#data-tools/tool';
import type { Json } from '#machine/json';
import { assess, type Assessment, type AssessRequest } from '#models/assess';
import type { MeteredModel } from '#models/company/models';
import type { Opening } from '#models/conversation';
import { isPicture, loadPictures } from '#models/pictures';
import type { ArtifactTag } from '#models/reply/artifact-tag';
import type { ModelSettings } from '#platform/model-settings';
import { type Attachment, attachmentSchema } from '#runs/attachments';
import type { NewEvent } from '#runs/history';
import type { Run } from '#runs/run';
import type { Needs, Step } from './action.js';

export interface Consultation extends Omit<Opening, 'tools'> {
  tools?: string[];
  /** The blueprints that an artifact may follow by its name alone. */
  expected?: Blueprint[];
  evidence?: object;
  answerProblems?: AssessRequest['answerProblems'];
}

export function modelFor(
  name: string | undefined,
  { models }: Needs,
  { run }: Step,
): Promise<MeteredModel | undefined> {
  return models.open(run.installed.companyId, name, { runId: run.id, state: run.snapshot.state });
}

/** Asks the model, with the tools and the pictures that go with the question. */
export async function consult(
  model: MeteredModel,
  input: Consultation,
  { toolbox, database }: Needs,
  step: Step,
): Promise<{ assessment: Assessment; warnings: string[] }> {
  const { run, signal } = step;
  const { companyId, bundle } = run.installed;
  const tools = await toolbox.find(input.tools ?? [], toolUseOf(step));
  const pictures = picturesIn(input, run, model.settings);
  const { files, warnings } =
    pictures.length > 0
      ? await database.asCompany(companyId, (tx) => loadPictures(tx, pictures, model.settings))
      : { files: undefined, warnings: [] };

  const assessment = await assess(model, {
    ...input,
    tools: tools.map((tool) => ({ ...tool, call: (args) => tool.call(withoutBlanks(args)) })),
    files,
    maxInputTokens: model.settings.maxInputTokens,
    wantsEvidence: input.evidence !== undefined,
    artifactShapes: Object.fromEntries(ARTIFACT_TYPES.map((type) => [type, describeShape(type)])),
    artifactProblems: (tag) =>
      checkArtifact(withBlueprint(tag, input.expected ?? []), bundle.blueprints).problems,
    signal,
  });
  return { assessment, warnings: [...warnings, ...assessment.warnings] };
}

export function toolUseOf({ run, signal }: Step): ToolUse {
  return { plugin: run.installed, person: run.startedBy, runId: run.id, signal };
}

/** Models forget the attribute. */
export function withBlueprint(tag: ArtifactTag, expected: Blueprint[]): ArtifactTag {
  const named = expected.find(({ name }) => name.toLowerCase() === tag.name.toLowerCase());
  return { ...tag, blueprint: tag.blueprint ?? named?.slug };
}

export function answeredEvent(
  { output, tries, calls, toolsCalled, inputTokens, outputTokens }: Assessment,
  evidence?: Json,
): NewEvent {
  const used =
    toolsCalled.length > 0 ? `, having used ${[...new Set(toolsCalled)].join(', ')}` : '';
  return {
    type: 'model_answered',
    message: `The model answered${tries > 1 ? ` on try ${tries}` : ''}${used}`,
    data: {
      output,
      calls,
      input_tokens: inputTokens,
      output_tokens: outputTokens,
      ...(evidence !== undefined && { evidence }),
    },
  };
}

/** Only those that the model is shown anyway, so that `input_keys` narrows them too. */
function picturesIn(
  input: Consultation,
  run: Run,
  { acceptsImages, acceptsPdfs }: ModelSettings,
): Attachment[] {
  const all =
    acceptsImages || acceptsPdfs
      ? z.array(attachmentSchema).parse(run.attachments).filter(isPicture)
      : [];
  const shown =
    all.length > 0 ? JSON.stringify([input.untrusted, input.instructions, input.question]) : '';
  return all.filter(({ id }) => shown.includes(id));
}
