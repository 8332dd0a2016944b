import type { Schemas } from '../api/client.js';

export type Turn = Schemas['ChatTurn'];
export type Part = Schemas['ChatPart'];

export type ChatEvent =
  | { type: 'started' | 'done'; chat_id: string; turn: Turn }
  | (Part & { index: number })
  | { type: 'rewind'; index: number }
  | { type: 'writing'; name: string };

/** An answer as its stream has told it so far. */
export interface LiveAnswer {
  chatId: string;
  turn: Turn;
  /** The name of an artifact that is being written. */
  writing?: string;
}

/** The events of a response, as many at a time as have arrived. EventSource cannot POST. */
export async function* eventsOf(body: ReadableStream<BufferSource>): AsyncIterable<ChatEvent[]> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const lines = (unfinished + read.value).split('\n');
    unfinished = lines.pop() ?? '';
    yield lines
      .filter((line) => line.startsWith('data:'))
      .map((line) => JSON.parse(line.slice('data:'.length)) as ChatEvent);
  }
}

export function afterEvent(live: LiveAnswer | undefined, event: ChatEvent): LiveAnswer | undefined {
  if ('turn' in event) {
    return { chatId: event.chat_id, turn: event.turn };
  }
  if (!live) {
    return undefined;
  }
  if (event.type === 'writing') {
    return { ...live, writing: event.name };
  }
  const parts = [...live.turn.parts];
  if (event.type === 'rewind') {
    parts.length = event.index;
  } else if (event.type === 'text') {
    const before = parts[event.index];
    const text = (before?.type === 'text' ? before.text : '') + event.text;
    parts[event.index] = { type: 'text', text };
  } else {
    parts[event.index] = event;
  }
  return { chatId: live.chatId, turn: { ...live.turn, parts } };
}
