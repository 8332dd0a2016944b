import { unescape } from 'node:querystring';
import { storableText } from '#machine/json-text';
import { LastingFault, PassingFault } from '#platform/errors';
import type { HttpResponse } from '#platform/http/client';
import { retryAfterMs } from '#platform/http/retry-after';
import type { ModelSettings } from '#platform/settings';
import { maskSecrets } from '#plugins/secrets';
import { InputTooLong } from './completion.js';
import type { SettingNames } from './setting-names.js';
import { THOUGHT_FIELDS, ThoughtMissing } from './thoughts.js';

const MAX_DETAIL_LENGTH = 300;

// No status or code is common to the servers, so their words have to do.
const TOO_LONG = [
  /context_length_exceeded|maximum context length/i, // OpenAI, vLLM
  /longer than the maximum model length|too long to fit into the model/i, // vLLM
  /exceed_context_size|exceeds the available context size/i, // llama.cpp
  /prompt is too long|exceed context limit/i, // Anthropic
  /input is too long|too many input tokens/i, // Bedrock
];

// Ollama, vLLM and llama.cpp.
const NO_TOOLS = /does not support tools|enable-auto-tool-choice|requires --jinja/i;

/** The fault that a model's server means by an answer other than a success. */
export function faultOf(
  { status, headers, body }: HttpResponse,
  settings: ModelSettings,
  names: SettingNames,
): Error {
  const answered = `The model's server answered ${status}.`;
  if (status === 401 || status === 403) {
    // Without the server's words, which often quote a part of the key.
    return new LastingFault(`${answered} Check ${names.key}.`);
  }
  if (status < 400) {
    return new LastingFault(`${answered} Set ${names.url} to where it redirects.`);
  }
  const said = body.toString();
  const detail = detailOf(said, settings);
  if (status === 413 || (status !== 429 && saysTooLong(said))) {
    return inputTooLong(detail, names);
  }
  if (status !== 429 && NO_TOOLS.test(said)) {
    return new LastingFault(
      `This needs a model that can call tools. Check ${names.name}.${detail}`,
    );
  }
  if (status === 408 || status === 429 || status >= 500) {
    return new PassingFault(answered + detail, retryAfterMs(headers['retry-after']));
  }
  const message = `${answered} Check ${names.nameAndUrl}.${detail}`;
  const thought = THOUGHT_FIELDS.find((field) => said.includes(field));
  return thought ? new ThoughtMissing(message, thought) : new LastingFault(message);
}

/** The fault that a server means by an error inside a stream that had begun as a success. */
export function faultInStream(said: string, settings: ModelSettings, names: SettingNames): Error {
  const detail = detailOf(said, settings);
  return saysTooLong(said)
    ? inputTooLong(detail, names)
    : new PassingFault(`The model's server broke off its answer.${detail}`);
}

function saysTooLong(said: string): boolean {
  return TOO_LONG.some((wording) => wording.test(said));
}

function inputTooLong(detail: string, names: SettingNames): InputTooLong {
  return new InputTooLong(
    `The input is too long for the model. Check ${names.maxInputTokens}.${detail}`,
  );
}

/** The server's own words, which tell a wrong model name from an unsupported file. */
function detailOf(said: string, settings: ModelSettings): string {
  const secrets = Object.fromEntries(secretsOf(settings).entries());
  const words = maskSecrets(said, secrets).replace(/\s+/g, ' ').trim().slice(0, MAX_DETAIL_LENGTH);
  return words === '' || words.startsWith('<') ? '' : ` It said: ${storableText(words)}`;
}

/** AWS credentials travel in parts, and some gateways take their key in the URL. */
function secretsOf({ key = '', url }: ModelSettings): string[] {
  const { password, searchParams } = new URL(url);
  return [key, ...key.split(':'), unescape(password), ...searchParams.values()];
}
