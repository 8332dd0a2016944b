import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { readPath } from '#machine/paths';

/** Evens out how compatible servers depart from OpenAI's answers, since the SDK refuses them whole. */
export function lenient(sdkFetch: typeof fetch): typeof fetch {
  return async (input, init) => {
    const response = await sdkFetch(input, init);
    const isStream = typeof init?.body === 'string' && objectIn(init.body)?.stream === true;
    if (!isStream || !response.body) {
      return new Response(evenedOut(await response.text()));
    }
    const lines = response.body.pipeThrough(new TextDecoderStream()).pipeThrough(lineByLine());
    return new Response(lines.pipeThrough(new TextEncoderStream()));
  };
}

function lineByLine(): TransformStream<string, string> {
  let rest = '';
  const evenLine = (line: string): string =>
    line.startsWith('data:') ? `data: ${evenedOut(line.slice('data:'.length).trim())}` : line;
  return new TransformStream({
    transform(text, controller) {
      const lines = text.split('\n');
      lines[0] = rest + (lines[0] ?? '');
      rest = lines.pop() ?? '';
      controller.enqueue(lines.map((line) => `${evenLine(line)}\n`).join(''));
    },
    flush(controller) {
      controller.enqueue(rest);
    },
  });
}

function evenedOut(text: string): string {
  const answer = objectIn(text);
  if (!answer || answer.error) {
    return text;
  }
  // Anything else without choices may be an error in a server's own words.
  if (answer.usage || answer.type === 'ping') {
    answer.choices ??= [];
  }
  for (const choice of objectsIn(answer.choices)) {
    choice.finish_reason = choice.finish_reason === '' ? null : (choice.finish_reason ?? null);
    const calls = objectsIn(readPath(choice.delta ?? choice.message ?? null, 'tool_calls'));
    for (const called of calls.flatMap((call) => objectsIn(call.function))) {
      if (isJsonObject(called.arguments)) {
        called.arguments = JSON.stringify(called.arguments);
      }
    }
  }
  return JSON.stringify(answer);
}

function objectIn(text: string): JsonObject | undefined {
  try {
    return objectsIn([JSON.parse(text) as Json])[0];
  } catch {
    return undefined;
  }
}

function objectsIn(value: Json | undefined): JsonObject[] {
  return [value].flat().filter(isJsonObject);
}
