import { withBlueprint } from '#actions/consult';
import { checkArtifact } from '#artifacts/check';
import { parseArtifact } from '#artifacts/parsed';
import type { Blueprint } from '#bundles/bundle';
import { brief, MAX_ARTIFACTS } from '#models/assess';
import type { Completion } from '#models/completion';
import type { ArtifactTag } from '#models/reply/artifact-tag';
import { beforeAnyTag } from '#models/reply/growing';
import { splitReply } from '#models/reply/split';
import { newId } from '#platform/ids';
import type { ChatArtifact } from '../views.js';

/** What one call of the model said. */
export interface Reading {
  text: string;
  artifacts: ChatArtifact[];
  /** What the model should mend. */
  problems: string[];
}

const CUT_OFF = 'It was cut off by the token limit.';

export function readCompletion({ text, truncated }: Completion, blueprints: Blueprint[]): Reading {
  const reply = splitReply(text);
  const endsInArtifact = truncated && !closesLastArtifact(text);
  const artifacts = reply.artifacts.slice(0, MAX_ARTIFACTS).map((tag) => {
    // Half a report or half a CSV would pass every check of its shape.
    const isCutOff = endsInArtifact && tag === reply.artifacts.at(-1);
    return artifactOf(withBlueprint(tag, blueprints), blueprints, isCutOff ? [CUT_OFF] : []);
  });
  const problems = [
    ...reply.tagProblems,
    ...(reply.artifacts.length > MAX_ARTIFACTS ? [`It has over ${MAX_ARTIFACTS} artifacts.`] : []),
    ...artifacts.flatMap(({ name, problems: own }) =>
      own.map((one) => `Artifact "${name}": ${one}`),
    ),
  ];
  return {
    text: truncated ? beforeAnyTag(reply.text) : reply.text.trim(),
    artifacts,
    problems: brief(problems),
  };
}

/** Asked for a correction, a model may send only the artifacts, or only an apology. */
export function amend(earlier: Reading, later: Reading): Reading {
  return later.artifacts.length === 0 ? earlier : { ...later, text: later.text || earlier.text };
}

function closesLastArtifact(reply: string): boolean {
  const text = reply.toLowerCase();
  return text.lastIndexOf('</artifact>') > text.lastIndexOf('<artifact');
}

function artifactOf(tag: ArtifactTag, blueprints: Blueprint[], known: string[]): ChatArtifact {
  const { type, content, problems: found } = checkArtifact(tag, blueprints);
  const problems = [...known, ...found];
  return {
    id: newId(),
    name: tag.name,
    type,
    blueprint: tag.blueprint ?? null,
    content,
    valid: problems.length === 0,
    problems,
    ...parseArtifact({ type, content }),
  };
}
