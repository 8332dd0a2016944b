import type { ReactNode } from 'react';
import { parse } from '../document/json-tree.js';
import { propertiesOf, type Schema } from './controls.js';
import { Field } from './field-slot.js';
import { SchemaForm } from './field.js';
import { Fields } from './group-field.js';

interface ValueFormProps {
  label: string;
  /** With none, it takes any value. */
  schema?: Schema;
  /** As JSON. */
  text: string;
  onChange: (text: string) => void;
}

/** A form for a value that is in no file, such as a sample input. */
export function ValueForm({ label, schema = {}, text, onChange }: ValueFormProps): ReactNode {
  const common = { schema, value: parse(text), path: [], guide: undefined, guideKey: '' };
  return (
    <SchemaForm
      scope={{
        definitions: {},
        guides: {},
        names: {},
        findings: [],
        edit: (change) => onChange(change(text)),
      }}
    >
      {propertiesOf(schema).size > 0 ? (
        <Fields {...common} />
      ) : (
        <Field {...common} label={label} role="item" />
      )}
    </SchemaForm>
  );
}
