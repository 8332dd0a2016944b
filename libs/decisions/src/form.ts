import { asInstant } from '#machine/conditions/ordering';
import { isBlank, type Json, type JsonObject } from '#machine/json';
import { NUMBER_HINT, typedNumber } from '#machine/numbers';
import { writePath } from '#machine/paths';
import { type FieldError, invalid } from '#platform/errors';
import type { Field, Option } from './decision.js';
import { isShown } from './field-config.js';

/** A type, not an interface, so that it counts as JSON. */
export type Change = { field: string; from: Json; to: Json };

export interface FilledForm {
  values: JsonObject;
  changes: Change[];
}

/**
 * Checks what a reviewer entered. A field that they leave out keeps its default. `variables` are
 * what `show_if` sees beside the entries.
 */
export function fillForm(
  fields: Field[],
  option: Option,
  given: JsonObject,
  variables: JsonObject = {},
): FilledForm {
  const errors = unknownFields(fields, given);
  const values = new Map<string, Json>();
  for (const field of shownFields(fields, given, variables)) {
    const path = `fields.${field.key}`;
    const isGiven = Object.hasOwn(given, field.key);
    const value = valueOf(field, given);
    const isRequired = option.required_fields?.includes(field.key) ?? field.required;
    if (value === undefined && (isGiven || isRequired)) {
      errors.push({ path, message: `expected ${expectation(field)}` });
    } else if (value !== undefined && value !== null) {
      values.set(field.key, value);
    } else if (isRequired) {
      errors.push({ path, message: `"${field.label}" is required` });
    } else if (isGiven) {
      values.set(field.key, null);
    }
  }
  if (errors.length > 0) {
    throw invalid(errors);
  }
  const filled = Object.fromEntries(values);
  return { values: filled, changes: changesIn(fields, filled) };
}

/** The fields whose `show_if` holds, with these entries and the corrections that they make. */
export function shownFields(fields: Field[], given: JsonObject, variables: JsonObject): Field[] {
  const entered = new Map(fields.map((field) => [field.key, valueOf(field, given) ?? null]));
  const corrected = withCorrections(variables, fields, Object.fromEntries(entered));
  return fields.filter(({ key, show_if }) => {
    const shown = isShown(show_if, Object.fromEntries(entered), corrected);
    if (!shown) {
      entered.delete(key);
    }
    return shown;
  });
}

/** How the values differ from what the form first showed. */
export function changesIn(fields: Field[], values: JsonObject): Change[] {
  return fields.flatMap((field) =>
    changeOf(field, Object.hasOwn(values, field.key) ? values[field.key] : undefined),
  );
}

/** The form as later voters find it: with what the earlier ones entered. */
export function withAnswers(fields: Field[], answers: JsonObject | null): Field[] {
  return fields.map((field) =>
    answers && Object.hasOwn(answers, field.key)
      ? { ...field, default: answers[field.key] }
      : field,
  );
}

export function withCorrections(
  context: JsonObject,
  fields: Field[],
  values: JsonObject,
): JsonObject {
  return fields.reduce(
    (written, { key, writes_to: path }) =>
      path !== undefined && Object.hasOwn(values, key)
        ? writePath(written, path, values[key])
        : written,
    context,
  );
}

/** Null for a blank, and `undefined` for what cannot be read. */
function valueOf(field: Field, given: JsonObject): Json | undefined {
  const entered = Object.hasOwn(given, field.key) ? given[field.key] : field.default;
  return entered === undefined || isBlank(entered) ? null : readValue(field, entered);
}

export function unknownFields(fields: Field[], given: JsonObject): FieldError[] {
  return Object.keys(given)
    .filter((key) => !fields.some((field) => field.key === key))
    .map((key) => ({ path: `fields.${key}`, message: 'the form has no such field' }));
}

function changeOf(field: Field, to: Json | undefined): Change[] {
  const from = field.writes_to === undefined ? field.default : (field.current ?? null);
  if (to === undefined || from === undefined) {
    return [];
  }
  const before = isBlank(from) ? null : (readValue(field, from) ?? from);
  return before === to ? [] : [{ field: field.key, from, to }];
}

export function readValue(field: Pick<Field, 'type' | 'options'>, value: Json): Json | undefined {
  const text = typeof value === 'object' ? '' : String(value).trim();
  switch (field.type) {
    case 'string':
    case 'text':
      return typeof value === 'object' ? undefined : text;
    case 'number':
      return typeof value === 'number' ? value : typedNumber(withoutGrouping(text));
    case 'boolean':
      return text === 'true' || text === 'false' ? text === 'true' : undefined;
    case 'date':
      return asInstant(text) === undefined ? undefined : text;
    case 'select':
      return field.options?.includes(text) ? text : undefined;
  }
}

/** As the `amount` filter writes it. With its cents, 12,500.00 reads in only one way. */
function withoutGrouping(text: string): string {
  return /^-?[1-9]\d{0,2}(?:,\d{3})+\.\d\d$/.test(text) ? text.replaceAll(',', '') : text;
}

export function expectation({ type, options = [] }: Pick<Field, 'type' | 'options'>): string {
  return {
    string: 'text',
    text: 'text',
    number: NUMBER_HINT,
    boolean: 'true or false',
    date: 'a date such as 2027-01-31',
    select: `one of ${options.join(', ')}`,
  }[type];
}
