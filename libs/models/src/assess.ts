import type { Json } from '#machine/json';
import { storableText } from '#machine/json-text';
import { LastingFault } from '#platform/errors';
import type { Completion } from './client.js';
import { Conversation, type Model, type Opening } from './conversation.js';
import type { Quotes } from './evidence/quotes.js';
import { findAnswer } from './reply/answer.js';
import type { ArtifactTag } from './reply/artifact-tag.js';
import { splitReply } from './reply/split.js';

export type { ArtifactTag } from './reply/artifact-tag.js';

export interface AssessRequest extends Opening {
  artifactProblems(tag: ArtifactTag): string[];
  /** For what a schema cannot say. */
  answerProblems?(output: Json): string[];
}

interface Result {
  output: Json;
  quotes: Quotes;
  artifacts: ArtifactTag[];
  warnings: string[];
}

export interface Assessment extends Result {
  calls: number;
  tries: number;
  inputTokens: number;
  outputTokens: number;
  toolsCalled: string[];
}

/** A result together with problems means that only the artifacts are at fault. */
interface Verdict {
  result?: Result;
  problems: string[];
}

export const MAX_TRIES = 3;
export const MAX_ARTIFACTS = 50;
const MAX_PROBLEMS = 10;
const MAX_PROBLEM_LENGTH = 500;

/** Asks the model, and sends a reply that cannot be used back with the reasons, twice at most. */
export async function assess(model: Model, request: AssessRequest): Promise<Assessment> {
  const conversation = new Conversation(model, request);
  let tries = 0;
  let best: Result | undefined;
  let problems: string[];

  do {
    const completion = await conversation.reply();
    tries += 1;
    const verdict = judge(completion, request);
    best = verdict.result ? amend(best, verdict.result) : best;
    problems = brief(verdict.problems);
    conversation.sendBack(completion.text, problems);
  } while (problems.length > 0 && tries < MAX_TRIES);

  if (best === undefined) {
    const reasons = problems.join('; ');
    throw new LastingFault(`The model gave no usable reply in ${MAX_TRIES} tries: ${reasons}`);
  }
  const { usage, toolsCalled, warnings } = conversation;
  return { ...best, ...usage, tries, toolsCalled, warnings: [...warnings, ...best.warnings] };
}

function judge({ text, truncated }: Completion, request: AssessRequest): Verdict {
  if (truncated) {
    return { problems: ['The reply was cut off by the token limit. Make it shorter.'] };
  }
  const reply = splitReply(storableText(text));
  const { artifacts } = reply;
  if (artifacts.length > MAX_ARTIFACTS) {
    return { problems: [`The reply has more than ${MAX_ARTIFACTS} artifacts.`] };
  }
  const artifactProblems = [
    ...reply.tagProblems,
    ...artifacts.flatMap((tag) =>
      request.artifactProblems(tag).map((problem) => `Artifact "${tag.name}": ${problem}`),
    ),
  ];
  const answer = findAnswer(reply, request.schema, request.wantsEvidence);
  if ('problems' in answer) {
    return { problems: [...answer.problems, ...artifactProblems] };
  }
  const problems = request.answerProblems?.(answer.output) ?? [];
  if (problems.length > 0) {
    return { problems };
  }
  const { output, quotes = {} } = answer;
  const warnings = [...answer.warnings, ...brief(artifactProblems)];
  return { result: { output, quotes, artifacts, warnings }, problems: artifactProblems };
}

/** Asked to correct an artifact, a model may send only that, or only the answer. */
function amend(earlier: Result | undefined, later: Result): Result {
  if (earlier === undefined) {
    return later;
  }
  const { output, quotes } = later.output === '' ? earlier : later;
  return { ...(later.artifacts.length === 0 ? earlier : later), output, quotes };
}

export function brief(problems: string[]): string[] {
  return problems
    .slice(0, MAX_PROBLEMS)
    .map((problem) => storableText(problem.slice(0, MAX_PROBLEM_LENGTH)));
}
