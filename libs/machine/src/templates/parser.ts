import {
  type Context,
  type Emitter,
  Liquid,
  Output,
  Parser,
  type Template,
  type TopLevelToken,
  toValue,
  toValueSync,
} from 'liquidjs';
import { LRUCache } from 'lru-cache';
import { asText, type Json } from '../json.js';
import { adaptFilters } from './filters.js';
import { MISSING } from './missing.js';

export class TemplateError extends Error {}

export const MAX_TEMPLATE_LENGTH = 100_000;

// These read files, or write a value without passing through a placeholder's escaping.
const REMOVED_TAGS = ['include', 'render', 'layout', 'block', 'echo', 'liquid', 'cycle'];

export const liquid = new Liquid({
  templates: {},
  ownPropertyOnly: true,
  strictFilters: true,
  timezoneOffset: 0,
  locale: 'en-US',
  renderLimit: 2000,
  memoryLimit: 100_000_000,
});
for (const tag of REMOVED_TAGS) {
  Reflect.deleteProperty(liquid.tags, tag);
}
adaptFilters(liquid);

export interface Insertion {
  value: Json | undefined;
  lastFilter: string | undefined;
  /** What stands between the braces. */
  source: string;
}

/** Where rendered text goes. It tells the template's own text from what a placeholder inserts. */
export interface Target extends Emitter {
  insert(insertion: Insertion): void;
}

export class Placeholder extends Output {
  evaluate(context: Context): Insertion {
    const { initial, filters } = this.value;
    const found: unknown = toValue(toValueSync(initial.evaluate(context, false)));
    const filtered: unknown =
      filters.length > 0 ? toValue(toValueSync(this.value.value(context, false))) : found;
    const missing = context.getRegister<Set<string>>(MISSING);
    if ((found ?? null) === null && !filters.some(({ name }) => name === 'default')) {
      missing.add(this.token.content.split('|')[0]?.trim() ?? '');
    }
    const value = filters.length > 0 || Number.isNaN(found) ? asJson(filtered) : found;
    return {
      value: value as Json | undefined,
      lastFilter: filters.at(-1)?.name,
      source: this.token.content,
    };
  }

  // Liquid runs only a real generator; any other value that is returned here, it prints.
  // eslint-disable-next-line require-yield
  override *render(context: Context, emitter: Emitter | Target): IterableIterator<unknown> {
    const insertion = this.evaluate(context);
    if ('insert' in emitter) {
      emitter.insert(insertion);
    } else {
      // Inside `capture`: the text is escaped later, when it is inserted.
      emitter.write(asText(insertion.value));
    }
  }
}

/** Filters can make what JSON has no room for, such as infinity or a hole in a list. */
function asJson(value: unknown): Json | undefined {
  if (value === undefined || typeof value === 'string') {
    return value;
  }
  return JSON.parse(JSON.stringify(value)) as Json;
}

class PlaceholderParser extends Parser {
  override parseToken(
    token: TopLevelToken,
    remaining: TopLevelToken[],
  ): ReturnType<Parser['parseToken']> {
    const node = super.parseToken(token, remaining);
    return node instanceof Output ? new Placeholder(node.token, liquid) : node;
  }
}

const parsed = new LRUCache<string, Template[]>({
  maxSize: 4_000_000,
  sizeCalculation: (_nodes, source) => source.length + 200,
});

export function parseTemplate(source: string): Template[] {
  if (source.length > MAX_TEMPLATE_LENGTH) {
    throw new TemplateError('a template holds at most 100,000 characters');
  }
  let nodes = parsed.get(source);
  if (!nodes) {
    nodes = asTemplateError(() => new PlaceholderParser(liquid).parse(source));
    parsed.set(source, nodes);
  }
  return nodes;
}

export function asTemplateError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new TemplateError(`a template failed: ${(error as Error).message}`);
  }
}

/** The paths that a template reads, such as `['secrets', 'erp']`. */
export function templateVariables(source: string): string[][] {
  const nodes = parseTemplate(source);
  const paths = asTemplateError(() =>
    liquid.globalVariableSegmentsSync(nodes, { partials: false }),
  );
  return paths.map((segments) => segments.map(String));
}
