import { asText } from '#machine/json';
import type { ModelMessage } from '#models/completion';
import { beginningForModel, resultForModel } from '#models/tool-calls';
import type { ChatArtifact, ChatToolCall, Part, Turn } from '../views.js';

export type Exchange = Pick<Turn, 'message' | 'parts'>;

/** How many characters are kept of each tool's result, and of each other text. */
export interface Detail {
  results: number;
  texts: number;
}

export interface Retold {
  messages: ModelMessage[];
  isCut: boolean;
}

/** What the model wrote in one call. */
interface Step {
  texts: string[];
  calls: ChatToolCall[];
}

/** A turn as the model is told of it. Each call is followed by its result, however little is kept. */
export function retell({ message, parts }: Exchange, detail: Detail): Retold {
  const cutter = new Cutter(detail);
  const messages: ModelMessage[] = [{ role: 'user', content: cutter.text(message) }];
  for (const { texts, calls } of stepsOf(parts)) {
    messages.push({
      role: 'assistant',
      content: cutter.text(texts.join('\n\n')),
      toolCalls: calls.map((call) => ({
        id: call.id,
        name: call.name,
        arguments: cutter.argumentsOf(call),
      })),
    });
    for (const call of calls) {
      messages.push({
        role: 'tool',
        callId: call.id,
        name: call.name,
        content: cutter.result(call),
      });
    }
  }
  return { messages, isCut: cutter.hasCut };
}

export function sizeOf(messages: ModelMessage[]): number {
  return messages.reduce((sum, message) => sum + JSON.stringify(message).length, 0);
}

function stepsOf(parts: Part[]): Step[] {
  const steps: Step[] = [];
  for (const part of parts) {
    let step = steps.at(-1);
    const calledIn = step?.calls[0]?.round;
    const isSameRound = part.type === 'tool_call' && part.tool_call.round === calledIn;
    if (!step || (calledIn !== undefined && !isSameRound)) {
      step = { texts: [], calls: [] };
      steps.push(step);
    }
    if (part.type === 'tool_call') {
      step.calls.push(part.tool_call);
    } else {
      step.texts.push(part.type === 'text' ? part.text : tagOf(part.artifact));
    }
  }
  return steps;
}

function tagOf({ name, type, blueprint, content }: ChatArtifact): string {
  const attributes = Object.entries({ name, type, blueprint }).flatMap(([key, value]) =>
    value === null ? [] : [`${key}="${value.replaceAll('"', '&quot;')}"`],
  );
  return `<artifact ${attributes.join(' ')}>\n${asText(content)}\n</artifact>`;
}

class Cutter {
  hasCut = false;

  constructor(private readonly detail: Detail) {}

  /** A long message often asks its question at the end, so the middle goes. */
  text(text: string): string {
    if (text.length <= this.detail.texts) {
      return text;
    }
    this.hasCut = true;
    const half = Math.floor(this.detail.texts / 2);
    const gap = `\n… (${text.length - 2 * half} characters were cut) …\n`;
    return (text.slice(0, half) + gap + text.slice(-half)).toWellFormed();
  }

  argumentsOf(call: ChatToolCall): ChatToolCall['arguments'] {
    const written = JSON.stringify(call.arguments);
    return written.length <= this.detail.texts ? call.arguments : { cut: this.text(written) };
  }

  result({ status, result, cut, error }: ChatToolCall): string {
    const limit = this.detail.results;
    if (status === 'refused') {
      // These words are ours, and meant to be followed.
      return error ?? '';
    }
    if (cut) {
      this.hasCut ||= asText(result).length > limit;
      return beginningForModel(asText(result), limit);
    }
    const { content, isCut } = resultForModel(status === 'done' ? { result } : { error }, limit);
    this.hasCut ||= isCut;
    return content;
  }
}
