/** JSON that is written exactly so, with its digits and its comments. */
export class Verbatim {
  constructor(readonly text: string) {}
}

export type Written =
  null | boolean | number | string | Verbatim | Written[] | { [key: string]: Written };

export const INDENT = '  ';
export const LINE_WIDTH = 80;

/** On one line where that is short, as a person would write it. `indent` is that of its first line. */
export function print(value: Written, indent = ''): string {
  if (value instanceof Verbatim) {
    return value.text;
  }
  if (typeof value !== 'object' || value === null) {
    return JSON.stringify(value);
  }
  const inner = indent + INDENT;
  return Array.isArray(value)
    ? enclose(
        'array',
        value.map((item) => print(item, inner)),
        indent,
      )
    : enclose(
        'object',
        Object.entries(value).map(([key, item]) => printEntry(key, item, inner)),
        indent,
      );
}

/** A list's item has no key. */
export function printEntry(key: string | number, value: Written, indent: string): string {
  return (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '') + print(value, indent);
}

export function enclose(type: string, entries: string[], indent: string): string {
  const [open, close, space] = type === 'array' ? ['[', ']', ''] : ['{', '}', ' '];
  const line = entries.join(', ');
  if (entries.length === 0) {
    return open + close;
  }
  const holdsObjects = type === 'array' && line.startsWith('{');
  if (!holdsObjects && !line.includes('\n') && indent.length + line.length <= LINE_WIDTH) {
    return open + space + line + space + close;
  }
  const lines = entries.map((entry) => indent + INDENT + entry);
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}
