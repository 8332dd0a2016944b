import { MAX_TRIES } from '#models/assess';
import type { Completion, Delta, ModelMessage, ToolCall } from '#models/completion';
import { correctionPrompt } from '#models/prompt';
import { GrowingReply } from '#models/reply/growing';
import { requireRoundLeft, toolFor } from '#models/tool-calls';
import { isForPeople, LastingFault } from '#platform/errors';
import { lastRound } from '../parts.js';
import type { ChatToolCall, Part } from '../views.js';
import type { Brief } from './briefer.js';
import type { Draft } from './draft.js';
import { ModelLine } from './model-line.js';
import { amend, readCompletion, type Reading } from './reading.js';
import { outcomeOf } from './tool-outcome.js';

export interface Circumstances {
  isLive: boolean;
  signal: AbortSignal;
  /** Stores the draft, and throws if the answer is no longer wanted. */
  checkpoint: () => Promise<void>;
}

// More than this in one reply is a model that has run away.
const MAX_CALLS_KEPT = 50;

/** Writes one answer into a draft: asks the model, and calls the tools that it asks for. */
export class Writer {
  private readonly line: ModelLine;

  constructor(
    private readonly brief: Brief,
    private readonly draft: Draft,
    private readonly circumstances: Circumstances,
  ) {
    this.line = new ModelLine(brief, draft, circumstances.signal);
  }

  async write(): Promise<void> {
    const { draft } = this;
    const roundsBefore = lastRound(draft.parts);
    for (let round = 1; ; round += 1) {
      const start = draft.parts.length;
      const { truncated, toolCalls } = await this.writeStep();
      // The arguments of a call that was cut off are not what the model meant.
      if (truncated) {
        draft.truncated = true;
        return;
      }
      if (toolCalls.length === 0) {
        if (draft.parts.length === start) {
          throw new LastingFault('The model gave an empty answer.');
        }
        return;
      }
      requireRoundLeft(round);
      for (const [index, call] of toolCalls.slice(0, MAX_CALLS_KEPT).entries()) {
        await this.callTool(call, { round, index }, roundsBefore + round);
      }
    }
  }

  /** One reply of the model: its text as it comes, and then its artifacts. */
  private async writeStep(): Promise<Completion> {
    const { draft } = this;
    const parts = [...draft.parts];
    const index = parts.length;
    const completion = await this.line.ask({ parts, listen: () => this.listenerAt(index) });
    let reading = readCompletion(completion, this.brief.plugin.bundle.blueprints);
    if (!completion.truncated && completion.toolCalls.length === 0) {
      reading = await this.corrected(reading, completion, parts);
    }
    draft.writeText(index, reading.text);
    for (const artifact of reading.artifacts) {
      draft.add({ type: 'artifact', artifact });
    }
    return completion;
  }

  private listenerAt(index: number): ((delta: Delta) => void) | undefined {
    const { draft } = this;
    const reply = new GrowingReply();
    draft.writeText(index, '');
    const show = ({ text, isText }: Delta): void => {
      const glimpse = isText ? reply.add(text) : undefined;
      if (glimpse) {
        draft.writeText(index, glimpse.text);
      }
      if (glimpse?.artifact !== undefined) {
        draft.announceArtifact(glimpse.artifact);
      }
    };
    return this.circumstances.isLive ? show : undefined;
  }

  /** Faulty artifacts go back to the model. What it cannot mend is kept, marked invalid. */
  private async corrected(first: Reading, completion: Completion, parts: Part[]): Promise<Reading> {
    let reading = first;
    let written = completion.text;
    for (let tries = 1; tries < MAX_TRIES && reading.problems.length > 0; tries += 1) {
      const correction = await this.askToMend(written, reading.problems, parts);
      if (!correction || correction.truncated) {
        break;
      }
      const later = readCompletion(correction, this.brief.plugin.bundle.blueprints);
      written = later.artifacts.length > 0 ? correction.text : written;
      reading = amend(reading, later);
    }
    return reading;
  }

  private async askToMend(
    written: string,
    problems: string[],
    parts: Part[],
  ): Promise<Completion | undefined> {
    const aside: ModelMessage[] = [
      { role: 'assistant', content: written },
      { role: 'user', content: correctionPrompt(problems) },
    ];
    try {
      return await this.line.ask({ parts, aside });
    } catch (error) {
      // An answer with a faulty artifact is worth more than none.
      if (isForPeople(error) && !this.circumstances.signal.aborted) {
        return undefined;
      }
      throw error;
    }
  }

  private async callTool(
    call: ToolCall,
    place: { round: number; index: number },
    round: number,
  ): Promise<void> {
    const { draft } = this;
    const running: ChatToolCall = {
      ...call,
      round,
      status: 'running',
      result: null,
      cut: false,
      error: null,
    };
    const tool = toolFor(this.brief.tools, call.name, place);
    if (typeof tool === 'string') {
      draft.add({ type: 'tool_call', tool_call: { ...running, status: 'refused', error: tool } });
      return;
    }
    const index = draft.add({ type: 'tool_call', tool_call: running });
    // Stored first, so that a call which writes is on record even if the process dies in it.
    await this.circumstances.checkpoint();
    const outcome = await outcomeOf(tool, call.arguments, this.brief.plugin.secrets);
    draft.replace(index, { type: 'tool_call', tool_call: { ...running, ...outcome } });
  }
}
