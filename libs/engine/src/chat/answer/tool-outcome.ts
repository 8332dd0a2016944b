import { withoutBlanks } from '#data-tools/arguments';
import type { CallableTool } from '#data-tools/tool';
import type { Json } from '#machine/json';
import { MAX_RESULT_CHARACTERS } from '#models/tool-calls';
import { isForPeople } from '#platform/errors';
import { maskInput, type Secrets } from '#plugins/secrets';
import type { ChatToolCall } from '../views.js';

type Outcome = Pick<ChatToolCall, 'status' | 'result' | 'cut' | 'error'>;

const MAX_ERROR_CHARACTERS = 2000;

/** A fault of the tool is an outcome too: the model may mend its call, or tell the person. */
export async function outcomeOf(
  tool: CallableTool,
  args: Json,
  secrets: Secrets,
): Promise<Outcome> {
  try {
    const whole = await tool.call(withoutBlanks(args));
    const text = JSON.stringify(whole);
    const cut = text.length > MAX_RESULT_CHARACTERS;
    const result = cut ? text.slice(0, MAX_RESULT_CHARACTERS).toWellFormed() : whole;
    return { status: 'done', result, cut, error: null };
  } catch (error) {
    if (!isForPeople(error)) {
      throw error;
    }
    const message = maskInput(error.message, secrets).slice(0, MAX_ERROR_CHARACTERS);
    return { status: 'failed', result: null, cut: false, error: message };
  }
}
