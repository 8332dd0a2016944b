import { pathSegments } from '#machine/paths';
import { TemplateError, templateVariables } from '#machine/templates/parser';
import type { Place } from './json/place.js';

const SETTING_OR_SECRET = /(?<![\w.'"])(?:settings|secrets)\.\w+/g;

/** The paths under `settings` and `secrets` that a text reads, among others. */
export function variablesIn({ text, path }: Place): string[][] {
  if (text === undefined || !/settings|secrets/.test(text)) {
    return [];
  }
  if (path.at(-1) === 'field') {
    return [pathSegments(text)];
  }
  if (path.at(-1) === 'expression' || path.at(-2) === 'expressions') {
    return (text.match(SETTING_OR_SECRET) ?? []).map(pathSegments);
  }
  return variablesOfTemplate(text);
}

export function variablesOfTemplate(text: string): string[][] {
  try {
    return templateVariables(text);
  } catch (error) {
    // Either the text is not meant as a template, or its schema reports the fault.
    if (error instanceof TemplateError) {
      return [];
    }
    throw error;
  }
}
