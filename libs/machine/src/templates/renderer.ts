import { Context, toValueSync } from 'liquidjs';
import { isJsonObject, type Json, type JsonObject } from '../json.js';
import { type Escaper, EscapingTarget, type Landing } from './escaping.js';
import { MISSING } from './missing.js';
import { asTemplateError, liquid, parseTemplate, Placeholder } from './parser.js';

/** Renders templates over one set of variables, and remembers which values were missing. */
export class Renderer {
  constructor(
    readonly variables: JsonObject,
    readonly missing: Set<string> = new Set(),
  ) {}

  /** A renderer that sees more, such as secrets, and reports to the same list. */
  with(more: JsonObject): Renderer {
    return new Renderer({ ...this.variables, ...more }, this.missing);
  }

  text(source: string, landing: Landing | Escaper = 'text'): string {
    if (!hasMarkup(source)) {
      return source;
    }
    const nodes = parseTemplate(source);
    const target = new EscapingTarget(landing);
    asTemplateError(() => {
      toValueSync(liquid.renderer.renderTemplates(nodes, this.newContext(), target));
    });
    return target.buffer;
  }

  /** Renders every text in a JSON value. One that is exactly one placeholder keeps its type. */
  json(template: Json): Json {
    if (Array.isArray(template)) {
      return template.map((item) => this.json(item));
    }
    if (isJsonObject(template)) {
      return Object.fromEntries(
        Object.entries(template).map(([key, item]) => [key, this.json(item)]),
      );
    }
    if (typeof template !== 'string' || !hasMarkup(template)) {
      return template;
    }
    const [only, ...rest] = parseTemplate(template);
    if (only instanceof Placeholder && rest.length === 0) {
      return asTemplateError(() => only.evaluate(this.newContext()).value ?? null);
    }
    return this.text(template);
  }

  warnings(): string[] {
    return [...this.missing].map((name) => `{{${name}}} has no value and was left empty`);
  }

  private newContext(): Context {
    // A copy, because the `increment` tag writes to the variables that it is given.
    const context = new Context({ ...this.variables }, liquid.options, { sync: true }, { liquid });
    context.setRegister(MISSING, this.missing);
    return context;
  }
}

export function hasMarkup(source: string): boolean {
  return source.includes('{{') || source.includes('{%');
}
