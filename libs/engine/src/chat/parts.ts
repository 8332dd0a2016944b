import type { Part } from './views.js';

const INTERRUPTED = 'The call was interrupted, and may or may not have taken effect.';

export function textOf(parts: Part[]): string {
  return parts.flatMap((part) => (part.type === 'text' ? [part.text] : [])).join('\n\n');
}

/** Once an answer is over, none of its calls is running, whatever was last stored. */
export function settled(parts: Part[]): Part[] {
  return parts.map((part) =>
    part.type === 'tool_call' && part.tool_call.status === 'running'
      ? { ...part, tool_call: { ...part.tool_call, status: 'failed', error: INTERRUPTED } }
      : part,
  );
}

/** What another try goes on from. Tools may write, so the calls that were made stay made. */
export function upToLastCall(parts: Part[]): Part[] {
  return settled(parts).slice(0, parts.findLastIndex(({ type }) => type === 'tool_call') + 1);
}

export function lastRound(parts: Part[]): number {
  return parts.findLast((part) => part.type === 'tool_call')?.tool_call.round ?? 0;
}
