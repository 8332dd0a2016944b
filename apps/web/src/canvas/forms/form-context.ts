import { createContext, use } from 'react';
import type { Schemas } from '../../api/client.js';
import { type TextEdit, withValue } from '../document/json-edit.js';
import type { Written } from '../document/json-print.js';
import { formatPath, type Json, type JsonObject, own, type Path } from '../document/json.js';
import type { Schema } from './controls.js';

export type Guide = Schemas['Guide'];
export type FieldGuide = Schemas['FieldGuide'];

export interface Finding extends Pick<Schemas['BundleProblem'], 'path' | 'message'> {
  isError: boolean;
}

/** What all the fields of one form share. */
export interface FormScope {
  definitions: JsonObject;
  guides: Partial<Schemas['Vocabulary']['guides']>;
  /** What to suggest, by the kind of input. `path` has the context's paths. */
  names: Record<string, string[]>;
  findings: Finding[];
  /** Changes the file's text. `field` is set while someone types. */
  edit: (change: TextEdit, field?: string) => void;
}

export const FormContext = createContext<FormScope | null>(null);

export function useForm(): FormScope {
  const scope = use(FormContext);
  if (!scope) {
    throw new Error('A field needs a form around it.');
  }
  return scope;
}

export interface FieldProps {
  schema: Schema;
  value: Json | undefined;
  path: Path;
  label: string;
  /** The guide of the action or part that it is in, and its own key there, such as `fields.key`. */
  guide: Guide | undefined;
  guideKey: string;
  /** An item cannot be left out, so emptying it leaves an empty text. */
  role: 'optional' | 'required' | 'item';
}

/** A field that has no words of its own still takes the kind of input of the one that it is in. */
export function fieldGuideOf({ guide, guideKey, role }: FieldProps): FieldGuide {
  const at = (key: string): FieldGuide | undefined =>
    own(guide?.fields, key) ?? own(guide?.more, key);
  const exact = at(guideKey);
  if (exact) {
    return role === 'item' ? { ...exact, help: undefined } : exact;
  }
  const { input, takes_secrets } = at(guideKey.split('.')[0] ?? '') ?? {};
  return { input, takes_secrets };
}

export function useSetter(path: Path): (value: Written | undefined, isTyping?: boolean) => void {
  const { edit } = useForm();
  return (value, isTyping) =>
    edit((text) => withValue(text, path, value), isTyping ? formatPath(path) : undefined);
}

/** The messages at exactly this place. */
export function useMessages(path: Path): string | undefined {
  const place = formatPath(path);
  const here = useForm().findings.filter((finding) => finding.path === place);
  // The form shows a label where the file has a key.
  const key = `"${String(path.at(-1))}" is `;
  return here.map(({ message }) => message.replace(key, 'This is ')).join(' ') || undefined;
}
