import type { ReactNode } from 'react';
import { type JsonObject, objectOf } from '../document/json.js';
import { type Editor, useEditor } from '../editor-context.js';
import { SchemaForm } from '../forms/field.js';
import type { FormScope } from '../forms/form-context.js';
import { editFile } from '../use-editor-state.js';

const TIME_ZONES = [
  Intl.DateTimeFormat().resolvedOptions().timeZone,
  'UTC',
  ...Intl.supportedValuesOf('timeZone'),
];

export function schemaOf({ vocabulary }: Editor, kind: string): JsonObject {
  return (vocabulary.schemas[kind] ?? {}) as JsonObject;
}

interface FileFormProps {
  file: string;
  /** The kind of file, such as `automation`. */
  kind: string;
  /** More to suggest, such as the paths that are known here. */
  names?: Record<string, string[]>;
  /** For a form whose changes reach into other files. */
  edit?: FormScope['edit'];
  children: ReactNode;
}

/** Joins the fields in it to one of the draft's files. */
export function FileForm({ file, kind, names, edit, children }: FileFormProps): ReactNode {
  const editor = useEditor();
  const { session, vocabulary, check } = editor;
  const role = [...(vocabulary.names.role ?? []), ...(check?.names.role ?? [])];
  return (
    <SchemaForm
      scope={{
        definitions: objectOf(schemaOf(editor, kind).definitions),
        guides: vocabulary.guides,
        names: { ...vocabulary.names, ...check?.names, role, timezone: TIME_ZONES, ...names },
        findings: editor.findingsIn(file),
        edit: edit ?? ((change, field) => editFile(session, file, change, field)),
      }}
    >
      {children}
    </SchemaForm>
  );
}
