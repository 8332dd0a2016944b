import type { JsonObject } from '#machine/json';
import { LastingFault } from '#platform/errors';
import type { ToolSpec } from './completion.js';
import { untrustedBlock } from './untrusted.js';

export const MAX_RESULT_CHARACTERS = 30_000;

const MAX_TOOL_ROUNDS = 8;
const MAX_CALLS_A_ROUND = 10;

/** The round after the last one still takes place, so that the model can be told to answer. */
export function requireRoundLeft(round: number): void {
  if (round > MAX_TOOL_ROUNDS + 1) {
    throw new LastingFault(
      `The model went on calling tools beyond the limit of ${MAX_TOOL_ROUNDS} rounds.`,
    );
  }
}

/** The tool that a call means, or what to tell the model in place of a result. Rounds count from 1. */
export function toolFor<Tool extends ToolSpec>(
  tools: Tool[],
  name: string,
  { round, index }: { round: number; index: number },
): Tool | string {
  if (round > MAX_TOOL_ROUNDS) {
    return 'Not called: no more tools may be used. Answer now with what you have.';
  }
  if (index >= MAX_CALLS_A_ROUND) {
    return `Not called: the limit is ${MAX_CALLS_A_ROUND} calls at once.`;
  }
  const tool = tools.find((one) => one.name.replaceAll('-', '_') === name.replaceAll('-', '_'));
  return tool ?? 'Not called: there is no such tool.';
}

/** What a tool gave, as the model reads it: untrusted, and cut to `limit` characters. */
export function resultForModel(
  outcome: JsonObject,
  limit: number,
): { content: string; isCut: boolean } {
  const text = JSON.stringify(outcome);
  return text.length <= limit
    ? { content: untrustedBlock(outcome), isCut: false }
    : { content: beginningForModel(text, limit), isCut: true };
}

export function beginningForModel(text: string, limit: number): string {
  const block = untrustedBlock({ beginning: text.slice(0, limit).toWellFormed() });
  return `The result is too long and was cut. Ask for less.\n${block}`;
}
