import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { LastingFault } from '#platform/errors';
import { splitAtWrappers } from './untrusted.js';

export interface ModelInput {
  instructions: string;
  question: string;
  trusted: JsonObject;
  untrusted: JsonObject;
}

interface Limits {
  /** Of each string. */
  characters: number;
  /** Of each list or object. */
  entries: number;
}

export const MAX_INPUT_CHARACTERS = 400_000;

// Figures and JSON take more tokens than prose, whose rule of thumb is four.
const CHARACTERS_A_TOKEN = 3;

const LEAST: Limits = { characters: 2_000, entries: 20 };

/** How many characters a model may be sent. */
export function inputRoom(maxInputTokens = Infinity): number {
  return Math.min(MAX_INPUT_CHARACTERS, maxInputTokens * CHARACTERS_A_TOKEN);
}

/** Cuts an input that is too large: the longest strings first, and then the longest lists. */
export function fitInput(
  input: ModelInput,
  room: number,
): { input: ModelInput; warnings: string[] } {
  if (cutTo(input, { characters: Infinity, entries: Infinity }, room)) {
    return { input, warnings: [] };
  }
  const tooLarge = `The model's input was over ${room.toLocaleString('en-US')} characters`;
  const shortened = mostThatFits(LEAST.characters, (characters) =>
    cutTo(input, { characters, entries: Infinity }, room),
  );
  if (shortened) {
    return { input: shortened, warnings: [`${tooLarge}, so its longest texts were cut.`] };
  }
  const thinned = mostThatFits(LEAST.entries, (entries) =>
    cutTo(input, { ...LEAST, entries }, room),
  );
  if (thinned) {
    return { input: thinned, warnings: [`${tooLarge}, so its longest texts and lists were cut.`] };
  }
  throw new LastingFault(`${tooLarge}, even when cut. Narrow it with input_keys.`);
}

/** Bisects for the result of the highest limit that gives one. */
function mostThatFits(
  least: number,
  attempt: (limit: number) => ModelInput | undefined,
): ModelInput | undefined {
  let best = attempt(least);
  let fits = least;
  let fails = MAX_INPUT_CHARACTERS;
  while (best && fails - fits > 1) {
    const middle = Math.floor((fits + fails) / 2);
    const result = attempt(middle);
    if (result) {
      best = result;
      fits = middle;
    } else {
      fails = middle;
    }
  }
  return best;
}

function cutTo(input: ModelInput, limits: Limits, room: number): ModelInput | undefined {
  const cutter = new Cutter(limits, room);
  const cut = {
    instructions: cutter.prompt(input.instructions),
    question: cutter.prompt(input.question),
    trusted: cutter.object(input.trusted, 1),
    untrusted: cutter.object(input.untrusted, 1),
  };
  return cutter.isOver() ? undefined : cut;
}

/** Copies within limits and counts the result as indented JSON. It gives up once that is too large. */
class Cutter {
  private size = 0;

  constructor(
    private readonly limits: Limits,
    private readonly room: number,
  ) {}

  isOver(): boolean {
    return this.size > this.room;
  }

  /** Piece by piece, so that no wrapper around untrusted text loses a tag. */
  prompt(prompt: string): string {
    const pieces = splitAtWrappers(prompt).map((piece) => this.text(piece));
    const cut = pieces.join('');
    this.size += cut.length;
    return cut;
  }

  object(object: JsonObject, depth: number): JsonObject {
    const keys = Object.keys(object);
    const kept = this.each(keys, (key): [string, Json] => {
      const name = this.text(key);
      this.size += name.length + '"": '.length;
      return [name, this.value(object[key] ?? null, depth)];
    });
    if (kept.length < keys.length) {
      kept.push(['…', `${keys.length - kept.length} more fields were cut`]);
    }
    return Object.fromEntries(kept);
  }

  private list(list: Json[], depth: number): Json[] {
    const kept = this.each(list, (item) => this.value(item, depth));
    if (kept.length < list.length) {
      kept.push(`… ${list.length - kept.length} more items were cut`);
    }
    return kept;
  }

  private value(value: Json, depth: number): Json {
    const line = 2 * depth + ',\n'.length;
    if (Array.isArray(value) || isJsonObject(value)) {
      this.size += 2 * line;
      return Array.isArray(value) ? this.list(value, depth + 1) : this.object(value, depth + 1);
    }
    const cut = typeof value === 'string' ? this.text(value) : value;
    this.size += line + JSON.stringify(cut).length;
    return cut;
  }

  private text(text: string): string {
    const { characters } = this.limits;
    if (text.length <= characters) {
      return text;
    }
    const kept = text.slice(0, characters).toWellFormed();
    return `${kept}… (${text.length - characters} more characters were cut)`;
  }

  private each<Item, Copy>(items: Item[], copy: (item: Item) => Copy): Copy[] {
    const copies: Copy[] = [];
    for (const item of items) {
      if (copies.length >= this.limits.entries || this.isOver()) {
        break;
      }
      copies.push(copy(item));
    }
    return copies;
  }
}
