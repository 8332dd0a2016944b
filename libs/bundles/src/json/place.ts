import { isJsonObject, type Json } from '#machine/json';
import type { Problem } from '../problems.js';
import type { Report } from '../report.js';

export type Key = string | number;

/** Where a value was written. It outlives a key that the loader leaves out. */
export interface Origin {
  line: number;
  /** A number's own digits, which tell 1.10 from 1.1. */
  digits?: string;
  children?: Map<Key, Origin>;
}

export interface SourceFile {
  name: string;
  report: Report;
}

/** A spot in a JSON file: the value there, if any, and the means to report a problem with it. */
export class Place {
  constructor(
    readonly file: SourceFile,
    readonly path: Key[],
    readonly value: Json | undefined,
    readonly origin: Origin,
  ) {}

  /** A spot that was never written takes the line of the nearest one around it. */
  at(...keys: Key[]): Place {
    return keys.reduce<Place>((parent, key) => {
      const origin = parent.origin.children?.get(key) ?? { line: parent.origin.line };
      return new Place(this.file, [...parent.path, key], childOf(parent.value, key), origin);
    }, this);
  }

  get text(): string | undefined {
    return typeof this.value === 'string' ? this.value : undefined;
  }

  /** The items of a list; none for any other value. */
  items(): Place[] {
    return Array.isArray(this.value) ? this.value.map((_item, index) => this.at(index)) : [];
  }

  /** The items of a list or the values of an object. */
  children(): Place[] {
    return isJsonObject(this.value)
      ? Object.keys(this.value).map((key) => this.at(key))
      : this.items();
  }

  /** This spot and all within it. */
  descendants(): Place[] {
    return [this, ...this.children().flatMap((child) => child.descendants())];
  }

  /** The keys of the object as its author wrote it. */
  writtenKeys(): string[] {
    return [...(this.origin.children?.keys() ?? [])].filter((key) => typeof key === 'string');
  }

  error(message: string): void {
    this.file.report.errors.add(this.problem(message));
  }

  warn(message: string): void {
    this.file.report.warnings.add(this.problem(message));
  }

  problem(message: string): Problem {
    return { file: this.file.name, line: this.origin.line, path: formatPath(this.path), message };
  }
}

export function childOf(parent: Json | undefined, key: Key): Json | undefined {
  if (Array.isArray(parent)) {
    return typeof key === 'number' ? parent[key] : undefined;
  }
  return isJsonObject(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

export function formatPath(path: Key[]): string {
  const steps = path.map((key) =>
    typeof key === 'string' && /^[\w$-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  return steps.join('').replace(/^\./, '');
}
