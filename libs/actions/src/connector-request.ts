import { z } from 'zod';
import { connectorWarnings } from '#bundles/connectors';
import { asText, type Json, type JsonObject } from '#machine/json';
import type { Renderer } from '#machine/templates/renderer';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { wholeText } from '#machine/templates/whole-text';
import { LastingFault } from '#platform/errors';
import { type Action, commitOf, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { renderQuery } from './connector-query.js';
import { connectorGuide } from './guides/calling.js';
import { headersSchema, methodSchema, renderBody, renderHeaders } from './http-request.js';

const MAX_BODY_CHARACTERS = 10_000_000;
const ONLY_READS = ['GET', 'HEAD'];

const schema = z.strictObject({
  ...commonConfig,
  connector: templateSchema.min(1),
  method: methodSchema.optional(),
  path: templateSchema.min(1),
  query: z.record(z.string(), templateJsonSchema).default({}),
  headers: headersSchema,
  body: templateJsonSchema.optional(),
});
type Config = z.infer<typeof schema>;

interface Input {
  connector: string;
  request: {
    method: string;
    path: string;
    query: Record<string, string[]>;
    headers: Record<string, string>;
    body: Json | undefined;
  };
}

/** Calls a connected service as the company. */
export const connectorRequest: Action<Config, Input> = {
  schema,
  guide: connectorGuide,
  pace: 'brief',
  untrustedPaths: ({ output_key }) => (output_key ? [output_key] : []),
  isSource: true,

  describe: ({ connector, path }) => ({
    warnings: [
      ...connectorWarnings(connector),
      ...(/\?(.*&)?(q|query|where|\$filter)=[^&]*\{\{/.test(path)
        ? ['give the query under "query", where values are escaped for its language']
        : []),
    ],
  }),

  render(config, { renderer }) {
    const connector = renderer.text(config.connector).trim();
    const method = config.method ?? (config.body === undefined ? 'GET' : 'POST');
    const path = renderer.text(config.path, 'url').trim();
    // Without its id, the path of one record would be that of all.
    if (wholeText(config.path, renderer) === undefined) {
      throw new LastingFault(`a value is missing in the path "${config.path}"`);
    }
    const headers = renderHeaders(config.headers, renderer);
    const template = ONLY_READS.includes(method) ? null : (config.body ?? null);
    const body = template === null ? undefined : bodyOf(template, headers, renderer);
    if (asText(body).length > MAX_BODY_CHARACTERS) {
      throw new LastingFault('the body is longer than 10,000,000 characters');
    }
    const query = renderQuery(config.query, connector, path, renderer);
    return { connector, request: { method, path, query, headers, body } };
  },

  writes: (config, result) => writeOutput(config.output_key, result),

  async perform({ connector, request }, { connectors }, { run, key, signal }) {
    const session = await connectors.open(run.installed.companyId, connector, { signal });
    const { status, json } = await (ONLY_READS.includes(request.method)
      ? session.send(request)
      : session.sendOnce(request, key));
    const output: JsonObject = { status, json };
    // Not the query, which may hold what people wrote.
    const path = request.path.replace(/\?.*/s, '').slice(0, 200);
    const message = `${request.method} ${path} at ${connector} answered ${status}`;
    return commitOf({
      result: { kind: 'done', output },
      history: [{ type: 'connector_called', message, data: { connector, status } }],
    });
  },
};

/** JSON stays a value, so that a service's own idempotency key can be added to it. */
function bodyOf(template: Json, headers: Record<string, string>, renderer: Renderer): Json {
  const type = headers['content-type'] ?? 'application/json';
  return typeof template !== 'string' && /json/i.test(type)
    ? renderer.json(template)
    : renderBody(template, type, renderer);
}
