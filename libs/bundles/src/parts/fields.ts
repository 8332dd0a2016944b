import { z } from 'zod';
import type { Json } from '#machine/json';
import type { Place } from '../json/place.js';
import { KB } from '../limits.js';

export const nameSchema = z.string().trim().min(1).max(200);

export const slugSchema = z
  .string()
  .max(100)
  .superRefine((slug, context) => {
    if (!/^[a-z\d][a-z\d_-]*$/.test(slug)) {
      const hint = slugOf(slug) === '' ? '' : ` Did you mean "${slugOf(slug)}"?`;
      const message = `A slug is made of lower-case letters, digits, - and _.${hint}`;
      context.addIssue({ code: 'custom', message });
    }
  });

/** A part's slug, which comes from its file's name unless it is written in the file. */
export function slugSchemaFor({ file }: Place): z.ZodType<string, string | undefined> {
  const slug = slugOfFile(file.name);
  return slug === '' ? slugSchema : slugSchema.default(slug);
}

/** A list, which may also be written as one text with commas. */
export function commaList<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const split = (text: string): string[] =>
    text
      .split(',')
      .map((part) => part.trim())
      .filter((part) => part !== '');
  return z.preprocess((list) => (typeof list === 'string' ? split(list) : list), z.array(item));
}

/** Measured without indentation, so that the way a file is laid out does not count. */
export function atMostBytes(limit: number): z.core.$ZodCheck<Json> {
  return z.refine<Json>((value) => Buffer.byteLength(JSON.stringify(value)) <= limit, {
    error: `this is larger than the limit of ${limit / KB} KB`,
    abort: true,
  });
}

/** Reports each of `places` whose text an earlier one has too. */
export function refuseRepeats(places: Place[], noun: string): void {
  const firstLines = new Map<string, number>();
  for (const place of places) {
    if (place.text === undefined) {
      continue;
    }
    const firstLine = firstLines.get(place.text);
    if (firstLine === undefined) {
      firstLines.set(place.text, place.origin.line);
    } else {
      place.error(`Duplicate ${noun} "${place.text}": it is also on line ${firstLine}.`);
    }
  }
}

export function slugOf(name: string): string {
  const unaccented = name.slice(0, 100).normalize('NFD').replace(/\p{M}/gu, '');
  const hyphenated = unaccented.toLowerCase().replace(/[^a-z\d_]+/g, '-');
  return hyphenated.replace(/^[-_]+|-$/g, '');
}

export function slugOfFile(path: string): string {
  return slugOf(path.slice(path.lastIndexOf('/') + 1).replace(/\.json$/i, ''));
}
