import type { ReactNode } from 'react';
import { type JsonObject, objectOf } from '../document/json.js';
import { type Editor, useEditor } from '../editor-context.js';
import { SchemaForm } from '../forms/field.js';
import { editFile } from '../use-editor-state.js';

export function schemaOf({ vocabulary }: Editor, kind: string): JsonObject {
  return (vocabulary.schemas[kind] ?? {}) as JsonObject;
}

interface FileFormProps {
  file: string;
  /** The kind of file, such as `automation`. */
  kind: string;
  /** More to suggest, such as the paths that are known here. */
  names?: Record<string, string[]>;
  children: ReactNode;
}

/** Joins the fields in it to one of the draft's files. */
export function FileForm({ file, kind, names, children }: FileFormProps): ReactNode {
  const editor = useEditor();
  const { session, vocabulary, check } = editor;
  const role = [...(vocabulary.names.role ?? []), ...(check?.names.role ?? [])];
  return (
    <SchemaForm
      scope={{
        definitions: objectOf(schemaOf(editor, kind).definitions),
        guides: vocabulary.guides,
        names: { ...vocabulary.names, ...check?.names, role, ...names },
        findings: editor.findingsIn(file),
        edit: (change, field) => editFile(session, file, change, field),
      }}
    >
      {children}
    </SchemaForm>
  );
}
