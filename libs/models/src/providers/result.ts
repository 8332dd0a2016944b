import type { LanguageModelV3GenerateResult, LanguageModelV3ToolCall } from '@ai-sdk/provider';
import type { Json } from '#machine/json';
import { parseJson, storableText } from '#machine/json-text';
import { LastingFault, PassingFault } from '#platform/errors';
import type { Completion, ToolCall } from '../completion.js';
import type { SettingNames } from '../setting-names.js';

// Only "length" is standard, but a cut reply must not pass for a whole one on any server.
const TRUNCATED = /length|max_?(output_)?tokens|context_window/i;
const INTERRUPTED = /^(error|abort|insufficient_system_resource|malformed_\w+)$/i;
const DECLINED = /^(content_filter(ed)?|refusal|guardrail_intervened)$/;

export type SdkResult = Pick<LanguageModelV3GenerateResult, 'content' | 'finishReason' | 'usage'>;

export function completionOf(
  { content, finishReason, usage }: SdkResult,
  names: SettingNames,
): Completion {
  const reason = finishReason.raw ?? '';
  if (finishReason.unified === 'content-filter' || DECLINED.test(reason)) {
    const cause = DECLINED.test(reason) ? reason : 'refusal';
    throw new LastingFault(
      `The model declined to answer (${cause}). Check the input, or ${names.name}.`,
    );
  }
  if (INTERRUPTED.test(reason)) {
    throw new PassingFault("The model's server broke off its answer.");
  }
  return {
    text: storableText(content.map((part) => (part.type === 'text' ? part.text : '')).join('')),
    toolCalls: content.filter((part) => part.type === 'tool-call').map(toolCallOf),
    truncated: TRUNCATED.test(reason),
    inputTokens: countOf(usage.inputTokens.total),
    outputTokens: countOf(usage.outputTokens.total),
  };
}

function toolCallOf({ toolCallId, toolName, input }: LanguageModelV3ToolCall): ToolCall {
  return {
    id: storableText(toolCallId),
    name: storableText(toolName),
    arguments: argumentsOf(input),
  };
}

function argumentsOf(text: string): Json {
  // Some servers write nothing for a tool that takes no arguments.
  if (text.trim() === '') {
    return {};
  }
  try {
    // Some gateways open a streamed call with empty arguments, and then send the real ones.
    return parseJson(text.replace(/^\{\}(?=\{)/, ''));
  } catch {
    return storableText(text);
  }
}

/** Counts are added to a company's monthly use, which a server must not be able to lower. */
function countOf(tokens: number | undefined): number | undefined {
  return tokens !== undefined && Number.isSafeInteger(tokens) && tokens >= 0 ? tokens : undefined;
}
