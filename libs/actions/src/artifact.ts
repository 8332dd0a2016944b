import { z } from 'zod';
import type { NewArtifact } from '#artifacts/artifacts';
import { checkArtifact } from '#artifacts/check';
import { isJsonType } from '#artifacts/shapes';
import { ARTIFACT_TYPES } from '#bundles/bundle';
import { asText } from '#machine/json';
import type { Renderer } from '#machine/templates/renderer';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { LastingFault } from '#platform/errors';
import { warningEvents } from '#runs/history';
import { type Action, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { artifactGuide } from './guides/data.js';
import { keepArtifact } from './keep-artifacts.js';

const MAX_CHARACTERS = 10_000_000;

const schema = z.strictObject({
  ...commonConfig,
  name: templateSchema.min(1),
  artifact_type: z.enum(ARTIFACT_TYPES).default('document'),
  content: templateJsonSchema,
  blueprint: z.string().optional(),
});

type Config = z.infer<typeof schema>;

/** Makes an artifact from a template, with no model. */
export const artifact: Action<Config, NewArtifact> = {
  schema,
  guide: artifactGuide,
  pace: 'database',
  describe: ({ blueprint }) => ({ blueprints: blueprint ? [blueprint] : [] }),
  untrustedPaths: ({ output_key }) => (output_key ? [output_key] : []),

  render(config, { renderer, bundle }) {
    const draft = {
      name: renderer.text(config.name).trim() || 'Untitled',
      type: config.artifact_type,
      blueprint: config.blueprint,
      content: renderContent(config, renderer),
    };
    if (draft.content.length > MAX_CHARACTERS) {
      throw new LastingFault('the content is longer than 10,000,000 characters');
    }
    return { ...draft, ...checkArtifact(draft, bundle.blueprints) };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  perform:
    (made, _needs, { run }) =>
    async (tx) => {
      const { id, version, history } = await keepArtifact(tx, run.id, made);
      const output = { id, name: made.name, version, valid: made.problems.length === 0 };
      const warnings = made.problems.map((problem) => `"${made.name}" is not valid: ${problem}`);
      return { result: { kind: 'done', output }, history: [history, ...warningEvents(warnings)] };
    },
};

/** In JSON or CSV that is written as text, an inserted value cannot add to the structure. */
function renderContent({ content, artifact_type: type }: Config, renderer: Renderer): string {
  if (typeof content === 'string' && type === 'csv' && !/^\s*\{\{[^{}]*\}\}\s*$/.test(content)) {
    return renderer.text(content, 'csv');
  }
  if (typeof content === 'string' && isJsonType(type) && /^\s*(\[|\{\s*["}])/.test(content)) {
    return renderer.text(content, 'json');
  }
  return asText(renderer.json(content));
}
