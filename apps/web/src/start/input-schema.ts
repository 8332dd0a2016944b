import { inWords } from '../ui/words.js';

type Schema = Partial<Record<string, unknown>>;

export interface InputField {
  key: string;
  label: string;
  description: string | undefined;
  required: boolean;
  /** What has no field of its own, such as a list of objects, is written as `json`. `any` has no type. */
  kind: 'text' | 'email' | 'date' | 'number' | 'choice' | 'lines' | 'any' | 'json';
  choices: unknown[];
  /** The schema's default, as it would be typed. */
  initial: string;
}

/** A field for each property of a JSON Schema. */
export function fieldsOf(schema: Schema | null): InputField[] {
  const required = listIn(schema?.required);
  return Object.entries(objectIn(schema?.properties)).map(([key, value]) => {
    const property = objectIn(value);
    const kind = kindOf(property);
    return {
      key,
      label: textIn(property.title) ?? inWords(key),
      description: textIn(property.description),
      required: required.includes(key),
      kind,
      choices: choicesOf(property),
      initial: typedAs(kind, property.default),
    };
  });
}

/** The input from what was typed. An empty field is left out, unless it is a list that is needed. */
export function inputOf(fields: InputField[], typed: Partial<Record<string, string>>): Schema {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const text = (typed[field.key] ?? field.initial).trim();
      const isKept = text !== '' || (field.required && field.kind === 'lines');
      return isKept ? [[field.key, valueOf(field, text)]] : [];
    }),
  );
}

export function parseJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${label} is not valid JSON.`);
  }
}

/** A value of the schema's shape, to start from. It need not meet every rule. */
export function sampleOf(value: unknown): unknown {
  const schema = objectIn(value);
  const given =
    schema.default ?? listIn(schema.examples)[0] ?? schema.const ?? choicesOf(schema)[0];
  if (given !== undefined) {
    return given;
  }
  switch (typeOf(schema)) {
    case 'object':
      return Object.fromEntries(
        Object.entries(objectIn(schema.properties)).map(([key, one]) => [key, sampleOf(one)]),
      );
    case 'array':
      return [sampleOf(schema.items)];
    case 'number':
    case 'integer':
      return typeof schema.minimum === 'number' ? Math.max(schema.minimum, 1) : 1;
    default:
      return SAMPLE_TEXTS.get(schema.format) ?? 'test';
  }
}

const SAMPLE_TEXTS = new Map<unknown, string>([
  ['email', 'someone@example.com'],
  ['date', '2030-01-31'],
  ['date-time', '2030-01-31T09:00:00Z'],
  ['uri', 'https://example.com'],
]);

/** Words are a text, and so is a number with leading zeros or too many digits to be kept exactly. */
const JSON_LIKE = /^(?:[[{"]|(?:true|false|null|-?(?:0|[1-9]\d{0,14})(?:\.\d+)?)$)/;

function valueOf({ kind, label }: InputField, text: string): unknown {
  switch (kind) {
    case 'number':
      return Number(text);
    case 'lines':
      return text.split(/\s*\n\s*/).filter(Boolean);
    case 'choice':
    case 'json':
      return parseJson(text, `“${label}”`);
    case 'any':
      return JSON_LIKE.test(text) ? parseJson(text, `“${label}”`) : text;
    default:
      return text;
  }
}

function typedAs(kind: InputField['kind'], value: unknown): string {
  if (value === undefined || value === null) {
    return '';
  }
  if (kind === 'lines') {
    return listIn(value).join('\n');
  }
  const isReadAsJson = (text: string): boolean =>
    kind === 'choice' || kind === 'json' || (kind === 'any' && JSON_LIKE.test(text));
  return typeof value === 'string' && !isReadAsJson(value) ? value : JSON.stringify(value);
}

function kindOf(schema: Schema): InputField['kind'] {
  if (choicesOf(schema).length > 0) {
    return 'choice';
  }
  switch (typeOf(schema)) {
    case 'string':
      return schema.format === 'email' || schema.format === 'date' ? schema.format : 'text';
    case 'number':
    case 'integer':
      return 'number';
    case 'array':
      return typeOf(objectIn(schema.items)) === 'string' ? 'lines' : 'json';
    case undefined:
      return 'any';
    default:
      return 'json';
  }
}

function choicesOf(schema: Schema): unknown[] {
  return typeOf(schema) === 'boolean'
    ? [true, false]
    : listIn(schema.enum).filter((one) => one !== null);
}

function typeOf({ type, properties }: Schema): unknown {
  return [type].flat().find((one) => one !== 'null') ?? (properties ? 'object' : undefined);
}

function objectIn(value: unknown): Schema {
  return typeof value === 'object' && value !== null ? value : {};
}

function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function textIn(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
