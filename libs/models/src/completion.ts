import type { Json, JsonObject } from '#machine/json';
import { LastingFault } from '#platform/errors';

/** A PNG, JPEG, GIF or WebP image, or a PDF. */
export interface ModelFile {
  filename: string;
  contentType: string;
  content: Buffer;
}

export interface ToolSpec {
  name: string;
  description: string;
  parameters: JsonObject;
}

/** As the model wrote it: the tool may not exist, and arguments that are no JSON stay text. */
export interface ToolCall {
  id: string;
  name: string;
  arguments: Json;
}

export type ModelMessage =
  | { role: 'user'; content: string; files?: ModelFile[] }
  | { role: 'assistant'; content: string; toolCalls?: ToolCall[] }
  | { role: 'tool'; callId: string; name: string; content: string };

/** A piece of a reply that is being written. Reasoning and a call's arguments are not its text. */
export interface Delta {
  text: string;
  isText: boolean;
}

export interface CompletionRequest {
  system: string;
  messages: ModelMessage[];
  tools?: ToolSpec[];
  /** When it fires, the call rejects with its reason. */
  signal?: AbortSignal;
  /** Asks for a stream. A server that has none gives its completion without any delta. */
  onDelta?: (delta: Delta) => void;
}

export interface Completion {
  text: string;
  toolCalls: ToolCall[];
  truncated: boolean;
  inputTokens?: number;
  outputTokens?: number;
}

/** The server said that the input exceeds the model's context. A shorter one may do. */
export class InputTooLong extends LastingFault {}
