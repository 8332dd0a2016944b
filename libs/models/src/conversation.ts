import type { Json, JsonObject } from '#machine/json';
import { LastingFault } from '#platform/errors';
import {
  type Completion,
  type CompletionRequest,
  InputTooLong,
  type ModelFile,
  type ModelMessage,
  type ToolCall,
  type ToolSpec,
} from './completion.js';
import { fitInput, inputRoom, type ModelInput } from './input-limit.js';
import { correctionPrompt, type PromptRules, systemPrompt, userPrompt } from './prompt.js';
import { MAX_RESULT_CHARACTERS, requireRoundLeft, resultForModel, toolFor } from './tool-calls.js';

export interface ModelTool extends ToolSpec {
  /** Throws a `LastingFault` for what the model should hear of and may mend. */
  call(args: Json): Promise<Json>;
}

export interface Model {
  complete(request: CompletionRequest): Promise<Completion>;
}

export interface Opening extends ModelInput, PromptRules {
  tools?: ModelTool[];
  files?: ModelFile[];
  maxInputTokens?: number;
  signal?: AbortSignal;
}

const MAX_REPEATED_REPLY_CHARACTERS = 40_000;
const LEAST_ROOM = 3000;

/** One exchange with a model: it answers the model's tool calls, and cuts what does not fit. */
export class Conversation {
  readonly usage = { calls: 0, inputTokens: 0, outputTokens: 0 };
  readonly toolsCalled: string[] = [];
  private readonly later: ModelMessage[] = [];
  private readonly cutResults = new Set<string>();
  private room: number;
  private first: { system: string; message: ModelMessage; warnings: string[] };
  private toolRounds = 0;

  constructor(
    private readonly model: Model,
    private readonly opening: Opening,
  ) {
    this.room = inputRoom(opening.maxInputTokens);
    this.first = this.open();
  }

  get warnings(): string[] {
    const cut = [...this.cutResults].map(
      (name) => `The model saw only the beginning of what "${name}" gave.`,
    );
    return [...this.first.warnings, ...cut];
  }

  /** The model's next reply that calls no tool. */
  async reply(): Promise<Completion> {
    for (;;) {
      const completion = await this.complete();
      if (completion.truncated || completion.toolCalls.length === 0) {
        return completion;
      }
      this.toolRounds += 1;
      requireRoundLeft(this.toolRounds);
      this.later.push({
        role: 'assistant',
        content: completion.text,
        toolCalls: completion.toolCalls,
      });
      for (const [index, call] of completion.toolCalls.entries()) {
        const content = await this.resultOf(call, index);
        this.later.push({ role: 'tool', callId: call.id, name: call.name, content });
      }
    }
  }

  sendBack(reply: string, problems: string[]): void {
    // Some servers refuse an empty message.
    const repeated =
      reply.slice(0, MAX_REPEATED_REPLY_CHARACTERS).toWellFormed().trim() || '(nothing)';
    this.later.push(
      { role: 'assistant', content: repeated },
      { role: 'user', content: correctionPrompt(problems) },
    );
  }

  private open(): Conversation['first'] {
    const { input, warnings } = fitInput(this.opening, this.room);
    const message = {
      role: 'user' as const,
      content: userPrompt(input),
      files: this.opening.files,
    };
    return { system: systemPrompt(input, this.opening), message, warnings };
  }

  /** Only the model's server knows how much it takes, so a refusal halves the input. */
  private async complete(): Promise<Completion> {
    const { system, message } = this.first;
    const { tools = [], signal } = this.opening;
    try {
      const completion = await this.model.complete({
        system,
        messages: [message, ...this.later],
        tools: tools.map(({ name, description, parameters }) => ({
          name,
          description,
          parameters,
        })),
        signal,
      });
      this.usage.calls += 1;
      this.usage.inputTokens += completion.inputTokens ?? 0;
      this.usage.outputTokens += completion.outputTokens ?? 0;
      return completion;
    } catch (error) {
      const halved = Math.floor(Math.min(this.room, system.length + message.content.length) / 2);
      if (!(error instanceof InputTooLong) || halved < LEAST_ROOM) {
        throw error;
      }
      this.room = halved;
      this.first = this.open();
      return this.complete();
    }
  }

  private async resultOf({ name, arguments: args }: ToolCall, index: number): Promise<string> {
    const tool = toolFor(this.opening.tools ?? [], name, { round: this.toolRounds, index });
    if (typeof tool === 'string') {
      return tool;
    }
    this.toolsCalled.push(tool.name);
    const outcome = await tool.call(args).then(
      (result): JsonObject => ({ result }),
      (error: unknown) => {
        if (error instanceof LastingFault) {
          return { error: error.message };
        }
        throw error;
      },
    );
    const limit = Math.min(MAX_RESULT_CHARACTERS, Math.floor(this.room / 4));
    const { content, isCut } = resultForModel(outcome, limit);
    if (isCut) {
      this.cutResults.add(tool.name);
    }
    return content;
  }
}
