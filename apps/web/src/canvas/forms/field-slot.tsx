import { type ComponentType, createContext, type ReactNode, use } from 'react';
import { withValue } from '../document/json-edit.js';
import type { Json, Path } from '../document/json.js';
import { type FieldProps, FormContext, type FormScope, useForm } from './form-context.js';

/** Lists and groups hold fields, which may be lists and groups: this keeps the imports in no circle. */
export const FieldSlot = createContext<ComponentType<FieldProps>>(() => null);

export function Field(props: FieldProps): ReactNode {
  const FieldForSchema = use(FieldSlot);
  return <FieldForSchema {...props} />;
}

interface SpeltOutProps {
  path: Path;
  /** The long form of a value that is written in short, such as a list for a lone item. */
  value: Json | undefined;
  children: ReactNode;
}

/** Shows a short form as the long one, and writes that only once it is edited. */
export function SpeltOut({ path, value, children }: SpeltOutProps): ReactNode {
  const scope = useForm();
  const edit: FormScope['edit'] = (change, field) =>
    scope.edit((text) => change(value === undefined ? text : withValue(text, path, value)), field);
  return <FormContext value={{ ...scope, edit }}>{children}</FormContext>;
}
