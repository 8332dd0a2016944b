import { z } from 'zod';
import type { JsonObject } from '#machine/json';
import { parseJson, storableText, UnreadableJson } from '#machine/json-text';
import type { Renderer } from '#machine/templates/renderer';
import { templateJsonSchema, templateSchema } from '#machine/templates/schema';
import { LastingFault, messageOf, PassingFault } from '#platform/errors';
import { retryAfterMs } from '#platform/http/retry-after';
import { maskSecrets, type Secrets } from '#plugins/secrets';
import { type Action, commitOf, type Performed, writeOutput } from './action.js';
import { commonConfig } from './config.js';
import { webhookGuide } from './guides/calling.js';
import { headersSchema, methodSchema, renderBody, renderHeaders } from './http-request.js';

const MAX_PARSED_BYTES = 10 * 1024 * 1024;
const MAX_KEPT_CHARACTERS = 64 * 1024;
const MAX_TIMEOUT_SECONDS = 30;
const RESPONSE_KEY = 'webhook_response';

const schema = z.strictObject({
  ...commonConfig,
  url: templateSchema.min(1),
  method: methodSchema.default('POST'),
  headers: headersSchema,
  body: templateJsonSchema.optional(),
  timeout: z.number().positive().default(15),
  retries: z.int().min(0).max(10).default(0),
});
type Config = z.infer<typeof schema>;

interface Request {
  url: string;
  method: string;
  headers: Record<string, string>;
  body: string | undefined;
  timeoutMs: number;
}

/** A request that cannot be rendered fails like one that cannot be sent: never the whole run. */
type Input = { request: Request; retries: number } | { problem: string };

/** Calls another system, and keeps its answer. */
export const webhook: Action<Config, Input> = {
  schema,
  guide: webhookGuide,
  pace: 'brief',
  secretKeys: ['url', 'headers', 'body'],

  describe: ({ timeout }) => ({
    warnings: timeout > MAX_TIMEOUT_SECONDS ? [`"timeout" is cut to ${MAX_TIMEOUT_SECONDS} s`] : [],
  }),
  attempts: ({ retries }) => retries + 1,
  untrustedPaths: ({ output_key }) => [RESPONSE_KEY, output_key ?? RESPONSE_KEY],
  isSource: true,

  render(config, { renderer, secrets }) {
    try {
      return {
        request: renderRequest(config, renderer.with({ secrets })),
        retries: config.retries,
      };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  },

  writes: (config, result) => [
    ...writeOutput(RESPONSE_KEY, result),
    ...writeOutput(config.output_key, result),
  ],

  async perform(input, { http }, { run, key, attempt, signal }) {
    const { secrets } = run.installed;
    if ('problem' in input) {
      return commitOf(failure(maskSecrets(input.problem, secrets)));
    }
    const { request, retries } = input;
    const headers = { 'idempotency-key': key, ...request.headers };
    try {
      const response = await http.request({
        ...request,
        headers,
        maxBodyBytes: MAX_PARSED_BYTES,
        signal,
      });
      const { status } = response;
      if ((status === 408 || status === 429 || status >= 500) && attempt <= retries) {
        const wait = retryAfterMs(response.headers['retry-after']);
        throw new PassingFault(`the server answered ${status}`, wait);
      }
      return commitOf(answered(request, status, outputFrom(response, secrets), secrets));
    } catch (error) {
      const isFinal =
        error instanceof LastingFault || (error instanceof PassingFault && attempt > retries);
      if (!isFinal) {
        throw error;
      }
      return commitOf(failure(maskSecrets(error.message, secrets)));
    }
  },
};

function renderRequest(config: Config, renderer: Renderer): Request {
  const headers = renderHeaders(config.headers, renderer);
  const hasBody = config.method !== 'GET' && config.method !== 'HEAD';
  const template = config.body ?? (config.method === 'DELETE' ? undefined : {});
  const type = headers['content-type'] ?? 'application/json';
  const body = hasBody && template !== undefined ? renderBody(template, type, renderer) : undefined;
  return {
    url: renderer.text(config.url, 'url').trim(),
    method: config.method,
    headers: body === undefined ? headers : { ...headers, 'content-type': type },
    body,
    timeoutMs: Math.min(config.timeout, MAX_TIMEOUT_SECONDS) * 1000,
  };
}

export function outputFrom(
  response: { status: number; headers: Record<string, string>; body: Buffer; truncated: boolean },
  secrets: Secrets,
): JsonObject {
  const text = storableText(response.body.toString());
  const output = {
    status: response.status,
    // Masked before it is cut, so that the cut cannot leave half a secret.
    body: maskSecrets(text, secrets).slice(0, MAX_KEPT_CHARACTERS).toWellFormed(),
    headers: maskSecrets(response.headers, secrets),
  };
  try {
    return { ...output, json: response.truncated ? null : maskSecrets(parseJson(text), secrets) };
  } catch (error) {
    if (error instanceof UnreadableJson) {
      return { ...output, json: null };
    }
    throw error;
  }
}

export function answered(
  request: Request,
  status: number,
  output: JsonObject,
  secrets: Secrets,
): Performed {
  // Only the host: a path or a query may hold a credential that nobody declared a secret.
  const host = maskSecrets(URL.parse(request.url)?.host ?? '', secrets);
  const message = `${request.method} to ${host} answered ${status}`;
  const isSuccess = status >= 200 && status < 300;
  return {
    result: isSuccess ? { kind: 'done', output } : { kind: 'error', soft: true, message, output },
    history: [{ type: 'webhook_called', message, data: { status } }],
  };
}

export function failure(message: string): Performed {
  return { result: { kind: 'error', soft: true, message, output: { error: message } } };
}
