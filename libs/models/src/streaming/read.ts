import type { LanguageModelV3StreamPart, LanguageModelV3ToolCall } from '@ai-sdk/provider';
import { LastingFault, messageOf, PassingFault } from '#platform/errors';
import type { Delta } from '../completion.js';
import type { PreparedCall } from '../providers/provider.js';
import type { SdkResult } from '../providers/result.js';
import { NoStream, type StreamTransport } from './transport.js';

type Finish = Extract<LanguageModelV3StreamPart, { type: 'finish' }>;

// The SDK's complaint. Whether such a stream is whole is judged here, by its closing mark.
const NO_FINISH_REASON = /ended without a finish reason/;

/** Passes on a stream's deltas, and gives what the same call would have given at once. */
export async function readStream(
  { model, options }: PreparedCall,
  transport: StreamTransport,
  onDelta: (delta: Delta) => void,
): Promise<SdkResult> {
  let text = '';
  let reasoning = '';
  const calls: LanguageModelV3ToolCall[] = [];
  let finish: Finish | undefined;
  try {
    const { stream } = await model.doStream(options);
    for await (const part of stream) {
      if (part.type === 'text-delta') {
        text += part.delta;
        onDelta({ text: part.delta, isText: true });
      } else if (part.type === 'reasoning-delta' || part.type === 'tool-input-delta') {
        reasoning += part.type === 'reasoning-delta' ? part.delta : '';
        onDelta({ text: part.delta, isText: false });
      } else if (part.type === 'tool-call') {
        calls.push(part);
      } else if (part.type === 'finish') {
        finish = part;
      } else if (part.type === 'error' && !NO_FINISH_REASON.test(wordsOf(part.error))) {
        throw transport.faultFor(wordsOf(part.error));
      }
    }
  } catch (error) {
    throw ownErrorIn(error) ?? transport.faultFor(wordsOf(error));
  }

  if (!finish || (finish.finishReason.raw === undefined && !transport.hasClosingMark)) {
    // With nothing readable at all it was no stream, and a plain call names what is wrong.
    throw text === '' && calls.length === 0 ? new NoStream() : transport.faultFor('');
  }
  const { finishReason, usage } = finish;
  return {
    content: [{ type: 'reasoning', text: reasoning }, { type: 'text', text }, ...calls],
    finishReason,
    usage,
  };
}

/** The SDK wraps what a body throws while it is being read. */
function ownErrorIn(error: unknown): Error | undefined {
  if (error instanceof NoStream || error instanceof LastingFault || error instanceof PassingFault) {
    return error;
  }
  return error instanceof Error ? ownErrorIn(error.cause) : undefined;
}

function wordsOf(error: unknown): string {
  // The SDK's own message may leave out what the server said.
  if (error instanceof Error && 'responseBody' in error && typeof error.responseBody === 'string') {
    return error.responseBody;
  }
  return typeof error === 'object' && !(error instanceof Error)
    ? JSON.stringify(error)
    : messageOf(error);
}
