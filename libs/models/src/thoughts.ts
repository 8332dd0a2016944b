import type {
  LanguageModelV3Content,
  LanguageModelV3Message,
  LanguageModelV3ToolCall,
} from '@ai-sdk/provider';
import { LastingFault } from '#platform/errors';

/** The fields of the OpenAI-compatible protocol in which a server may want a thought back. */
export const THOUGHT_FIELDS = ['reasoning_content', 'thought_signature'] as const;
type ThoughtField = (typeof THOUGHT_FIELDS)[number];

/** The server refused a conversation, and named one of those fields. */
export class ThoughtMissing extends LastingFault {
  constructor(
    message: string,
    readonly field: ThoughtField,
  ) {
    super(message);
  }
}

// For calls of an earlier answer, whose thoughts are gone. Google documents this signature.
const NO_SIGNATURE = 'skip_thought_signature_validator';
const NO_REASONING = ' ';

/**
 * What a model thought before each of its tool calls, for as long as one answer takes. Gemini wants
 * its signatures back, and DeepSeek its reasoning. Other servers refuse reasoning in a request, so
 * that is sent only once it has been asked for.
 */
export class Thoughts {
  private readonly byCall = new Map<string, { reasoning: string; signature: string | undefined }>();
  private readonly askedFor = new Set<ThoughtField>();

  keep(reply: LanguageModelV3Content[]): void {
    const reasoning = reply.map((part) => (part.type === 'reasoning' ? part.text : '')).join('');
    for (const part of reply) {
      if (part.type === 'tool-call') {
        this.byCall.set(part.toolCallId, { reasoning, signature: signatureOf(part) });
      }
    }
  }

  /** Says whether another try would differ from the one that was refused. */
  heed(refusal: unknown): boolean {
    const isNews = refusal instanceof ThoughtMissing && !this.askedFor.has(refusal.field);
    if (isNews) {
      this.askedFor.add(refusal.field);
    }
    return isNews;
  }

  readonly addTo = (message: LanguageModelV3Message): LanguageModelV3Message => {
    if (message.role !== 'assistant') {
      return message;
    }
    const first = message.content.find((part) => part.type === 'tool-call');
    const content = message.content.map((part) => {
      // Of calls that are made at once, only the first has a signature.
      const standIn =
        part === first && this.askedFor.has('thought_signature') ? NO_SIGNATURE : undefined;
      const kept = part.type === 'tool-call' ? this.byCall.get(part.toolCallId) : undefined;
      const thoughtSignature = kept?.signature ?? standIn;
      return thoughtSignature
        ? { ...part, providerOptions: { google: { thoughtSignature } } }
        : part;
    });
    if (this.askedFor.has('reasoning_content')) {
      const kept = first && this.byCall.get(first.toolCallId);
      content.unshift({ type: 'reasoning', text: kept?.reasoning || NO_REASONING });
    }
    return { ...message, content };
  };
}

function signatureOf({ providerMetadata = {} }: LanguageModelV3ToolCall): string | undefined {
  return Object.values(providerMetadata)
    .map(({ thoughtSignature }) => thoughtSignature)
    .find((signature) => typeof signature === 'string');
}
