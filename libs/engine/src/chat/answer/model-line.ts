import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Completion,
  type CompletionRequest,
  InputTooLong,
  type ModelMessage,
} from '#models/completion';
import { inputRoom } from '#models/input-limit';
import { PassingFault } from '#platform/errors';
import type { Part } from '../views.js';
import type { Brief } from './briefer.js';
import type { Draft } from './draft.js';
import { sizeOf } from './messages.js';
import { SHORTENED_NOTE } from './prompt.js';
import { shorten } from './shorten.js';

interface Asking {
  /** The answer so far. */
  parts: Part[];
  /** Follows the conversation in this call only. */
  aside?: ModelMessage[];
  /** Gives the listener for one try, since each try starts its reply afresh. */
  listen?: () => CompletionRequest['onDelta'];
}

// A person is waiting, so a fault gets little time to pass.
const PAUSES_MS = [300, 1500];
const LONGEST_PAUSE_MS = 10_000;

// The room is an estimate, so a short message is sent whole even if the prompt seems to fill it.
const LEAST_ROOM = 2000;

/** Puts a conversation to the model: shortened to fit, and again after a fault that may pass. */
export class ModelLine {
  /** For the messages, beside the system prompt and the tools. */
  private room: number;

  constructor(
    private readonly brief: Brief,
    private readonly draft: Draft,
    private readonly signal: AbortSignal,
  ) {
    const { model, system, tools } = brief;
    const fixed = system.length + SHORTENED_NOTE.length + JSON.stringify(tools).length;
    this.room = Math.max(inputRoom(model.settings.maxInputTokens) - fixed, LEAST_ROOM);
  }

  async ask(asking: Asking): Promise<Completion> {
    const pauses = [...PAUSES_MS];
    for (;;) {
      try {
        return await this.askWithinRoom(asking);
      } catch (error) {
        const usual = pauses.shift();
        if (!(error instanceof PassingFault) || usual === undefined || this.signal.aborted) {
          throw error;
        }
        const pauseMs = error.retryAfterMs ?? usual;
        if (pauseMs > LONGEST_PAUSE_MS) {
          throw error;
        }
        await sleep(pauseMs, undefined, { signal: this.signal });
      }
    }
  }

  /** Only the model's server knows how much it takes, so a refusal halves the conversation. */
  private async askWithinRoom(asking: Asking): Promise<Completion> {
    let request = this.request(asking);
    for (;;) {
      try {
        return await this.brief.model.complete({ ...request, onDelta: asking.listen?.() });
      } catch (error) {
        if (!(error instanceof InputTooLong)) {
          throw error;
        }
        const refused = sizeOf(request.messages);
        this.room = Math.floor(refused / 2);
        request = this.request(asking);
        if (sizeOf(request.messages) >= refused) {
          throw error;
        }
      }
    }
  }

  private request({ parts, aside = [] }: Asking): CompletionRequest {
    const { system, tools, earlier, hasOlder, message } = this.brief;
    const { messages, isCut } = shorten(earlier, { message, parts }, this.room - sizeOf(aside));
    const isShortened = isCut || hasOlder;
    this.draft.shortened ||= isShortened;
    return {
      system: isShortened ? `${system}\n\n${SHORTENED_NOTE}` : system,
      messages: [...messages, ...aside],
      tools: tools.map(({ name, description, parameters }) => ({ name, description, parameters })),
      signal: this.signal,
    };
  }
}
